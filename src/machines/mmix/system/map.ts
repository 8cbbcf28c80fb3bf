// The fixed numbers of system mode: the bits of rQ and rK (section 37 of the MMIX document), and where the devices and
// what the boot leaves behind lie among the negative addresses. docs/machines/mmix-system.md is the reference for the latter.

/** The program bits rwxnkbsp, as the low byte of the high tetra of rQ, rK and rXX. */
export const Bit = { r: 0x80, w: 0x40, x: 0x20, n: 0x10, k: 0x08, b: 0x04, s: 0x02, p: 0x01 } as const;
export const PROGRAM_BITS = 0xff;

/** The bits of rQ that the machine and its devices set. */
export const Request = {
  nonexistentMemory: 1n << 2n,
  interval: 1n << 6n,
  stackOverflow: 1n << 7n,
  timer: 1n << 8n,
  keyboard: 1n << 40n,
  screen: 1n << 41n,
} as const;

/** In the high tetra of rU: the pattern and the mask, and the bit that makes the kernel's instructions count. */
export const USAGE_FILTER = 0xffff0000 | 0;
export const COUNTS_KERNEL = 0x8000;

/** The protection bits of a page table entry. Shifted left by `PROTECTION_SHIFT`, they are the program bits rwx. */
export const READ = 4;
export const WRITE = 2;
export const EXECUTE = 1;
export const PROTECTION_SHIFT = 5;

/** Added to a physical address, it gives the negative address that leads there. */
export const KERNEL = 1n << 63n;
/** Physical addresses from here up belong to devices. */
export const MEMORY_END = 1n << 48n;
export const DEVICES = KERNEL + MEMORY_END;
/** The table of the user programs, which their pages follow. A kernel must end below it. */
export const PROGRAM_TABLE = KERNEL + 0xfe0000000000n;
/** rO and rS at the start. */
export const BOOT_STACK = KERNEL + 0xff0000000000n;

/** Whether the negative address with this high tetra is beyond memory. */
export const isDeviceSpace = (hi: number): boolean => (hi & 0x7fff0000) !== 0;
