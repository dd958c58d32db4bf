/** See vite.config.ts. */
declare module "*?prebuilt" {
  const url: string;
  export default url;
}
