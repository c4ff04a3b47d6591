/** The numbers that shape the kernels on series, and could be others without a wrong result. */

/** Threads in a workgroup that takes strips through its memory. With the longest runs, those fill half of it. */
export const STRIP_THREADS = 64;
/** The steps of a thread of a filter on hardware… */
export const FILTER_RUN = 32;
/** …and the runs that it crosses at one leap, which is the root of their greatest number. */
export const FILTER_BAND = 8;
/** The states that one thread carries a filter's state over, on hardware. */
export const FILTER_FAN_IN = 8;
/** The steps of a thread on a software adapter, where the rounding of a filter's matrix must not add up for longer. */
export const SOFTWARE_RUN = 128;
/** The most sections in one kernel. The work of a step grows with their square. */
export const MOST_SECTIONS = 4;
/** The CPU zeroes states that have decayed after this many steps, since subnormal numbers would be very slow. */
export const STEPS_BETWEEN_FLUSHES = 256;
/** The steps of a thread of a rolling statistic, which keeps a summary for each. */
export const ROLLING_RUN = 16;
/** The same for a long window on a software adapter, where cells cost more than a large array does. */
export const LONG_ROLLING_RUN = 64;
/** What starting such a thread costs, in steps. */
export const ROLLING_OVERHEAD = 8;
/** The steps of a run of a matrix recurrence on hardware… */
export const RECURRENCE_RUN = 16;
/** …the threads of a workgroup, at least one for each entry of an 8 × 9 matrix… */
export const RECURRENCE_THREADS = 128;
/** …and the entries that they stage, which are at least a run of such matrices. */
export const RECURRENCE_TILE = 1536;
/** Filters whose sections are kept. Finding them takes milliseconds. */
export const CACHED_FILTERS = 64;
