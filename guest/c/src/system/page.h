#pragma once

/* The page size that programs see. Wasm's own 64 KiB matters only to malloc. */
#define PAGE_SIZE 4096
