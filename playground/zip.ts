// The build puts fflate's code in this module's place, so that the package need not be installed.
export { zipSync } from "fflate";
