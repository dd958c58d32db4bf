/** The arguments that clang and wasm-ld get, wherever they run. */
import { linkerFlags, type Options, parseOptions, type Source } from "./options.js";

export const TARGET = "wasm32-wasip1";
export const SDK_LIBRARY = "libwakefd.a";

/** guest/c/flags.json: flags for the SDK's own sources, for a program's sources, and for its link. */
export type SdkFlags = Readonly<Record<"sdk" | "compile" | "link", readonly string[]>>;

/** Where the compiler finds things. */
export interface Layout {
  /** wasi-libc, libc++ and compiler-rt, as @yowasp/clang ships them. */
  sysroot: string;
  sdk: string;
  flags: SdkFlags;
}

/** The target and the search path, in which `includes` come after the C++ library and before the C library. */
export function targetArguments(sysroot: string, includes: readonly string[], language: string): string[] {
  const cxx = language.startsWith("c++") ? [`${sysroot}/include/${TARGET}/c++/v1`, `${sysroot}/include/c++/v1`] : [];
  return [
    `--target=${TARGET}`,
    "-Qunused-arguments",
    "-nostdlibinc",
    ...[...cxx, ...includes].flatMap((folder) => ["-isystem", folder]),
    ...["-idirafter", `${sysroot}/include/${TARGET}`],
  ];
}

/** All but the source, the stage and the output. */
export function compilerArguments(layout: Layout, options: Options, { language }: Source): string[] {
  // The prebuilt C++ library cannot throw.
  const cxx = language.startsWith("c++") ? ["-fno-exceptions"] : [];
  return [
    ...layout.flags.compile,
    ...cxx,
    ...options.compilerFlags,
    ...targetArguments(layout.sysroot, [`${layout.sdk}/include`], language),
  ];
}

/** `inputs` are the program's own files and linker flags. */
export function linkerArguments(layout: Layout, options: Options, inputs: readonly string[]): string[] {
  const libraries = `${layout.sysroot}/lib/${TARGET}`;
  const sdkFlags = linkerFlags(parseOptions(layout.flags.link));
  const isLibrary = (flag: string) => flag.startsWith("-l");
  // The first archive that defines a symbol supplies it, so the SDK comes before the libraries that it corrects.
  const standardLibraries = [
    `${layout.sdk}/${SDK_LIBRARY}`,
    ...sdkFlags.filter(isLibrary).map((flag) => `${libraries}/lib${flag.slice(2)}.a`),
    ...["libc++.a", "libc++abi.a", "libc.a"].map((name) => `${libraries}/${name}`),
    `${layout.sysroot}/lib/wasm32-unknown-wasip1/libclang_rt.builtins.a`,
  ];
  return [
    ...(options.standardLibraries ? sdkFlags.filter((flag) => !isLibrary(flag)) : []),
    ...(options.reactor ? ["--entry=_initialize"] : []),
    ...(options.startFiles ? [`${libraries}/crt1-${options.reactor ? "reactor" : "command"}.o`] : []),
    ...inputs,
    ...(options.standardLibraries ? standardLibraries : []),
  ];
}
