export const textType = "text/plain; charset=utf-8";
export const htmlType = "text/html; charset=utf-8";
export const scriptType = "text/javascript; charset=utf-8";
export const jsonType = "application/json; charset=utf-8";
export const bytesType = "application/octet-stream";
