/**
 * The files that the build puts in dist/. Each URL is spelled out so that bundlers find it, and holds both from here
 * and from a bundle in dist/.
 */

/** The C SDK: `include/`, `libwakefd.a` and `flags.json`. */
export const sdkArchiveUrl = (): URL => new URL("../dist/sdk.tar", import.meta.url);

/** The digests by which cached compiler output is told from that of another release. */
export const toolchainDigestsUrl = (): URL => new URL("../dist/toolchain.json", import.meta.url);

export const packageUrl = (): URL => new URL("../package.json", import.meta.url);
