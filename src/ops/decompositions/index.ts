/** The ops of this folder that are methods too. */
export {};
