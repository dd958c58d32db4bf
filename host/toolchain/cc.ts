/** The compiler driver behind `wakefd cc`. */
import { existsSync, realpathSync } from "node:fs";
import { basename, extname } from "node:path";
import { WakefdError } from "../errors.js";
import { compilerArguments, type Layout, TARGET } from "./commands.js";
import { writeAtomically } from "./files.js";
import { installedLayout } from "./installation.js";
import { link } from "./link.js";
import { chooseLlvm } from "./llvm.js";
import { formatMakeRule } from "./make-rule.js";
import { isSource, type Options, parseOptions, type Source } from "./options.js";
import { type Translation, translate } from "./translate.js";

/** Where output that is no file goes. */
export interface Streams {
  stdout(data: string | Uint8Array): void;
  stderr(text: string): void;
}

const processStreams: Streams = {
  stdout: (data) => process.stdout.write(data),
  stderr: (text) => process.stderr.write(text),
};

const DEFAULT_PROGRAM = "a.out";

/** Does what `wakefd cc ARGS` does. A failure is a WakefdError whose message has the compiler's diagnostics. */
export async function cc(args: readonly string[], streams: Streams = processStreams): Promise<void> {
  const options = parseOptions(args);
  const hasFiles = options.inputs.some((input) => !("linkerFlag" in input));
  if (options.query || (options.verbose && !hasFiles)) return answerQuery(options.query ?? "--version", streams);
  if (!hasFiles) throw new WakefdError("EINVAL", "no input files");
  refuseToOverwriteInput(options);
  if (options.stopAt) return translateEach(options, options.stopAt, streams);
  emit(options.output ?? DEFAULT_PROGRAM, await buildProgram(options, streams), streams);
}

/** Compiles, links and prepares. */
export async function buildProgram(options: Options, streams: Streams = processStreams): Promise<Uint8Array> {
  const layout = installedLayout();
  const objects = new Map<Source, Uint8Array>();
  for (const source of options.inputs.filter(isSource)) {
    const target = options.output ?? defaultOutput(source, ".o");
    objects.set(source, (await translateSource(layout, options, source, target, streams)).contents);
  }
  const { contents, warnings } = await link(chooseLlvm(), layout, options, objects);
  if (warnings) streams.stderr(warnings);
  return contents;
}

async function translateEach(options: Options, stage: NonNullable<Options["stopAt"]>, streams: Streams): Promise<void> {
  const sources = options.inputs.filter(isSource);
  if (sources.length === 0) throw new WakefdError("EINVAL", `${stage} needs a C, C++ or assembly source`);
  if (sources.length > 1 && options.output !== undefined) {
    throw new WakefdError("EINVAL", `-o cannot name the output of ${stage} for more than one source`);
  }
  const layout = installedLayout();
  for (const source of sources) {
    const named = stage === "-E" ? undefined : options.output;
    const target = named ?? defaultOutput(source, stage === "-S" ? ".s" : ".o");
    const { contents } = await translateSource(layout, options, source, target, streams);
    if (stage === "-fsyntax-only" || options.makeRule?.only) continue;
    emit(stage === "-E" ? (options.output ?? "-") : target, contents, streams);
  }
}

/** Also reports the warnings, and writes the rule that makes `target` if one is wanted. */
async function translateSource(
  layout: Layout,
  options: Options,
  source: Source,
  target: string,
  streams: Streams,
): Promise<Translation> {
  const args = compilerArguments(layout, options, source);
  const stage = options.stopAt ?? "-c";
  if (options.verbose) streams.stderr(`clang ${[...args, stage, source.path].join(" ")}\n`);
  const translation = await translate(chooseLlvm(), source, stage, args);
  if (translation.warnings) streams.stderr(translation.warnings);

  const rule = options.makeRule;
  if (rule) {
    const isSystem = (path: string) => path.startsWith(layout.sysroot) || path.startsWith(layout.sdk);
    const path = rule.file ?? (rule.only ? (options.output ?? "-") : withExtension(target, ".d"));
    emit(path, formatMakeRule(rule, target, translation.files, isSystem), streams);
  }
  return translation;
}

async function answerQuery(flag: string, streams: Streams): Promise<void> {
  const { succeeded, stdout, stderr } = await chooseLlvm().clang([`--target=${TARGET}`, flag]);
  if (!succeeded) throw new WakefdError("EINVAL", stderr.trimEnd());
  streams.stdout(stdout);
}

function refuseToOverwriteInput({ inputs, output }: Options): void {
  if (output === undefined || output === "/dev/null" || !existsSync(output)) return;
  const paths = inputs.flatMap((input) =>
    isSource(input) ? input.path : "linkerFile" in input ? input.linkerFile : [],
  );
  if (paths.some((path) => existsSync(path) && realpathSync(path) === realpathSync(output))) {
    throw new WakefdError("EINVAL", `${output} is both an input and the output`);
  }
}

function withExtension(path: string, extension: string): string {
  return path.slice(0, path.length - extname(path).length) + extension;
}

function defaultOutput(source: Source, extension: string): string {
  return withExtension(basename(source.path), extension);
}

function emit(path: string, contents: string | Uint8Array, streams: Streams): void {
  if (path === "-") streams.stdout(contents);
  else writeAtomically(path, contents);
}
