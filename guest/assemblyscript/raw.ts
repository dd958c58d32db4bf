/** The imports of docs/abi.md as they are: every pointer is a `usize`. */
export * from "../../dist/assemblyscript/raw";
