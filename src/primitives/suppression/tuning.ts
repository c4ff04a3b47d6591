/** Boxes in a chunk on hardware. A larger one takes fewer dispatches, but more of its pairs are compared for nothing. */
export const HARDWARE_CHUNK = 512;
/** The same on a software adapter, which has no threads to spare. */
export const SOFTWARE_CHUNK = 256;
