import { bundleClients } from "../../scripts/bundle-clients.mjs";

export const setup = bundleClients;
