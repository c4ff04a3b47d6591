/** The package has types only for its index, which exports what its files do. */
declare module 'hyparquet-compressors/src/*' {
  export { decompressBrotli, decompressLz4, gunzip } from 'hyparquet-compressors';
}
