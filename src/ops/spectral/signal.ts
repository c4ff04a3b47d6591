/** This folder's part of the namespace `signal`. */
export {};
