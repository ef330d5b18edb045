export { collection } from "./collection/collection.ts";
export type { Collection, CollectionOptions, DataOf, Entry } from "./collection/types.ts";
export { Compression, type CompressionOptions } from "./compression.ts";
export { type DocRouteOptions, docRoute } from "./docs/doc-route.ts";
export {
  type ExportOptions,
  type ExportProgress,
  type ExportResult,
  exportSite,
} from "./export/export-site.ts";
export { type JobOptions, Jobs, type JobsOptions } from "./jobs/jobs.ts";
export { LocalGuard, type LocalGuardOptions } from "./local-guard.ts";
export type { LogFields, LogLevel } from "./logger/format.ts";
export { Logger, type LoggerOptions } from "./logger/logger.ts";
export { type MountOptions, mount } from "./mount/mount.ts";
export { toolipsDependency } from "./project/dependency.ts";
export { type ProjectOptions, projectFiles } from "./project/project-files.ts";
export { type ProxyOptions, proxy } from "./proxy/proxy.ts";
export type { Upstreams } from "./proxy/upstreams.ts";
export { Service, type ServiceOptions } from "./sockets/service.ts";
export { type TcpOptions, tcp } from "./sockets/tcp.ts";
export type { TcpClient } from "./sockets/tcp-client.ts";
export { type UdpOptions, type UdpPacket, udp } from "./sockets/udp.ts";
