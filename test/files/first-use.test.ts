/** A file of its own, since nothing may have loaded the runtime yet. */
import { expect, test } from "vitest";
import { mountFileSystem } from "../../host/files/file-system.js";

test("file systems that are made while the runtime loads keep their files", async () => {
  const names = Array.from({ length: 8 }, (_, index) => `file system ${index}`);
  const systems = await Promise.all(names.map((name) => mountFileSystem({ files: { "/name": name } })));
  expect(systems.map((files) => new TextDecoder().decode(files.readFile("/name")))).toEqual(names);
  for (const files of systems) files[Symbol.dispose]();
});
