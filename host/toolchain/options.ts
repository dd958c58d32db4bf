/** Reads a gcc-style command line. */
import { WakefdError } from "../errors.js";

export interface Source {
  path: string;
  /** As `-x` names it. */
  language: string;
}

/** A source, or else a file or flag for the linker. Order matters to the linker, so they share one list. */
export type Input = Source | { linkerFile: string } | { linkerFlag: string };

export interface Options {
  /** The flag that stops the compiler short of linking, if any. */
  stopAt?: "-c" | "-S" | "-E" | "-fsyntax-only";
  output?: string;
  /** Where `-Wl,-Map` asks for the linker's map. */
  mapFile?: string;
  inputs: Input[];
  compilerFlags: string[];
  /** Present if a rule for make is wanted. */
  makeRule?: MakeRuleOptions;
  /** A flag that asks about the compiler instead of compiling. */
  query?: string;
  verbose: boolean;
  reactor: boolean;
  preempt: boolean;
  startFiles: boolean;
  standardLibraries: boolean;
}

export interface MakeRuleOptions {
  /** `-M` and `-MM` write the rule instead of any other output. */
  only: boolean;
  systemHeaders: boolean;
  phonyTargets: boolean;
  file?: string;
  /** Each quoted for make. */
  targets: string[];
}

const LANGUAGES: Readonly<Record<string, string>> = {
  c: "c",
  i: "cpp-output",
  h: "c-header",
  cc: "c++",
  cpp: "c++",
  cxx: "c++",
  "c++": "c++",
  C: "c++",
  ii: "c++-cpp-output",
  hpp: "c++-header",
  s: "assembler",
  S: "assembler-with-cpp",
};

/** Flags whose value is the next argument or, for the second list, may be joined to them. */
const SEPARATE_VALUE = [
  ...["-Xlinker", "-Xclang", "-Xpreprocessor", "-Xassembler", "-mllvm", "--param", "-target", "--sysroot"],
  ...["-z", "-u", "-e"],
];
const ANY_VALUE = [
  ...["-include", "-imacros", "-isystem", "-iquote", "-idirafter", "-isysroot"],
  ...["-MF", "-MT", "-MQ", "-I", "-D", "-U", "-L", "-l", "-o", "-x"],
];

/** What build systems pass for ELF and x86, and means nothing here. */
const IGNORED = new RegExp(
  `^(${[
    "-pipe|-static(-lib.*)?|-(no-)?pie|-rdynamic|-f(no-)?(pic|PIC|pie|PIE|plt)|-m(arch|tune)=.*|-m32|--param(=.*)?",
    "-f(no-)?stack-(protector.*|clash-protection)|-fcf-protection.*|-f(no-)?lto.*|-fuse-l(d=.*|inker-plugin)",
    "-f(no-)?(fat-lto-objects|common|semantic-interposition)|-Wa,.*|-Xassembler",
  ].join("|")})$`,
);
const IGNORED_BY_LINKER =
  /^(--?(no-)?as-needed|--?(start|end)-group|-[()E]|-B(static|dynamic|symbolic.*)|--?export-dynamic|--(hash-style|sort-common|warn-common|rpath|rpath-link|soname|version-script)(=.*)?|-rpath(-link)?=.*|--(en|dis)able-new-dtags)$/;
const IGNORED_BY_LINKER_WITH_VALUE = /^--?(rpath|rpath-link|soname|version-script)$/;
/** Parts of the C and C++ libraries, which are always linked. */
const BUILT_IN_LIBRARIES = new Set([
  "c",
  "m",
  "rt",
  "pthread",
  "dl",
  "util",
  "resolv",
  "atomic",
  "stdc++",
  "c++",
  "gcc",
]);
const QUERY = /^(--version|-dump(machine|version|fullversion)|--?print-.*)$/;

export function languageOf(path: string): string | undefined {
  const extension = /\.([^./\\]+)$/.exec(path)?.[1] ?? "";
  return Object.hasOwn(LANGUAGES, extension) ? LANGUAGES[extension] : undefined;
}

export function isSource(input: Input): input is Source {
  return "language" in input;
}

export function linkerFlags({ inputs }: Options): string[] {
  return inputs.map(linkerFlagOf).filter((flag) => flag !== "");
}

export function quoteForMake(path: string): string {
  return path.replace(/[ #]/g, "\\$&").replaceAll("$", "$$$$");
}

export function parseOptions(args: readonly string[]): Options {
  const options: Options = {
    inputs: [],
    compilerFlags: [],
    verbose: false,
    reactor: false,
    preempt: true,
    startFiles: true,
    standardLibraries: true,
  };
  const rule: MakeRuleOptions = { only: false, systemHeaders: true, phonyTargets: false, targets: [] };
  let language: string | undefined;

  for (const [flag, value] of pairWithValues(args.flatMap(unwrapPreprocessorFlags))) {
    if (IGNORED.test(flag)) continue;
    if (flag === "-" || !flag.startsWith("-")) options.inputs.push(classify(flag, language, args));
    else if (flag === "-x") language = value === "none" ? undefined : value;
    else if (/^-M(M?D?|[FTQP])$/.test(flag)) applyMakeFlag(options, rule, flag, value);
    else if (!applyLinkerFlag(options, flag, value)) applyOtherFlag(options, flag, value);
  }
  options.inputs = withoutElfFlags(options.inputs);
  takeMapFile(options);
  return options;
}

/** `-Wp,-MD,FILE` is how some makefiles say `-MD -MF FILE`. */
function unwrapPreprocessorFlags(arg: string): string[] {
  const match = /^-Wp,(-MM?D),(.*)$/.exec(arg);
  return match ? [match[1], "-MF", match[2]] : [arg];
}

function takesValue(flag: string): boolean {
  return SEPARATE_VALUE.includes(flag) || ANY_VALUE.includes(flag);
}

function* pairWithValues(args: readonly string[]): Generator<[flag: string, value: string]> {
  for (let index = 0; index < args.length; index++) {
    const arg = args[index];
    if (takesValue(arg)) {
      if (++index === args.length) throw new WakefdError("EINVAL", `${arg} needs a value`);
      yield [arg, args[index]];
    } else {
      const flag = ANY_VALUE.find((prefix) => arg.startsWith(prefix)) ?? arg;
      yield [flag, arg.slice(flag.length)];
    }
  }
}

function classify(path: string, forced: string | undefined, args: readonly string[]): Input {
  const language = forced ?? (path === "-" && args.includes("-E") ? "c" : languageOf(path));
  if (language) return { path, language };
  if (path === "-") throw new WakefdError("EINVAL", "-E or -x is needed to read a source from standard input");
  return { linkerFile: path };
}

function applyMakeFlag(options: Options, rule: MakeRuleOptions, flag: string, value: string): void {
  if (flag === "-MF") rule.file = value;
  else if (flag === "-MT") rule.targets.push(value);
  else if (flag === "-MQ") rule.targets.push(quoteForMake(value));
  else if (flag === "-MP") rule.phonyTargets = true;
  else {
    options.makeRule = rule;
    rule.systemHeaders = !flag.startsWith("-MM");
    rule.only = !flag.endsWith("D");
    if (rule.only) options.stopAt = "-E";
  }
}

function applyLinkerFlag(options: Options, flag: string, value: string): boolean {
  let flags: string[];
  if (flag === "-l") flags = BUILT_IN_LIBRARIES.has(value) ? [] : [flag + value];
  else if (flag === "-L") flags = [flag + value];
  else if (flag === "-Xlinker") flags = [value];
  else if (flag === "-z" || flag === "-u" || flag === "-e") flags = [flag, value];
  else if (flag === "-s") flags = ["--strip-all"];
  else if (flag.startsWith("-Wl,")) flags = flag.split(",").slice(1);
  else return false;
  options.inputs.push(...flags.map((linkerFlag) => ({ linkerFlag })));
  return true;
}

function applyOtherFlag(options: Options, flag: string, value: string): void {
  switch (flag) {
    case "-c":
    case "-S":
    case "-E":
    case "-fsyntax-only":
      // As in gcc, the earliest stage wins.
      if (options.stopAt === undefined || options.stopAt === "-c" || flag === "-E") options.stopAt = flag;
      break;
    case "-o":
      options.output = value;
      break;
    case "-v":
      options.verbose = true;
      break;
    case "--no-preempt":
      options.preempt = false;
      break;
    case "-mexec-model=reactor":
    case "-mexec-model=command":
      options.reactor = flag.endsWith("reactor");
      break;
    case "-nostdlib":
    case "-nostartfiles":
    case "-nodefaultlibs":
      options.startFiles &&= flag === "-nodefaultlibs";
      options.standardLibraries &&= flag === "-nostartfiles";
      break;
    case "-pthread":
      options.compilerFlags.push("-D_REENTRANT");
      break;
    case "-shared":
      throw new WakefdError("ENOTSUP", "-shared is not supported: build a static library, or use -mexec-model=reactor");
    default:
      if (QUERY.test(flag)) options.query = flag;
      else options.compilerFlags.push(flag, ...(takesValue(flag) ? [value] : []));
  }
}

function linkerFlagOf(input: Input | undefined): string {
  return input && "linkerFlag" in input ? input.linkerFlag : "";
}

function withoutElfFlags(inputs: readonly Input[]): Input[] {
  const flagAt = (index: number) => linkerFlagOf(inputs[index]);
  const startsIgnoredPair = (index: number) =>
    IGNORED_BY_LINKER_WITH_VALUE.test(flagAt(index)) ||
    (flagAt(index) === "-z" && !flagAt(index + 1).startsWith("stack-size="));
  return inputs.filter(
    (_, index) => !IGNORED_BY_LINKER.test(flagAt(index)) && !startsIgnoredPair(index) && !startsIgnoredPair(index - 1),
  );
}

/** The linker writes only one map, and the driver needs it too. */
function takeMapFile(options: Options): void {
  const index = options.inputs.findIndex((input) => /^--?Map(=|$)/.test(linkerFlagOf(input)));
  if (index < 0) return;
  const take = () => linkerFlagOf(options.inputs.splice(index, 1)[0]);
  options.mapFile = take().replace(/^--?Map=?/, "") || take();
}
