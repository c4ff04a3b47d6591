/** Decodes a sound file. Workers have no decoder, so this runs in the page. */

/** The browser resamples what it decodes to one rate, and does not tell the file's own. */
export const DECODED_RATE = 44100;

/** Resolves to the samples of each channel. */
export async function decode(file) {
  const context = new OfflineAudioContext(1, 1, DECODED_RATE);
  const sound = await file
    .arrayBuffer()
    .then((bytes) => context.decodeAudioData(bytes))
    .catch(() => {
      const cause = file.size ? 'is not a sound that this browser can decode' : 'is empty';
      throw new Error(`${file.name} ${cause}. Try a WAV, MP3, FLAC or Ogg file.`);
    });
  return Array.from({ length: sound.numberOfChannels }, (_, channel) => sound.getChannelData(channel));
}
