/** A few seconds of sound, made here: plucked notes, whose overtones stack up in a spectrogram, under a rising whistle. */

const [RATE, SECONDS] = [44100, 4];
const SEMITONES = [0, 4, 7, 12, 7, 4, 0, -5];

function sampleAt(time) {
  const beat = (time / SECONDS) * SEMITONES.length;
  const pitch = 330 * 2 ** (SEMITONES[Math.floor(beat)] / 12);
  const age = beat % 1;
  let value = 0.03 * Math.sin(2 * Math.PI * (2000 + 650 * time) * time);
  for (let overtone = 1; overtone <= 8; overtone++) {
    const loudness = (Math.min(100 * age, 1) * Math.exp(-age * (4 + overtone))) / overtone;
    value += 0.45 * loudness * Math.sin(2 * Math.PI * overtone * pitch * time);
  }
  return value;
}

/** A WAV file of one channel, with 16 bits a sample. */
export function wavFile(name, samples, rate) {
  const bytes = 2 * samples.length;
  const format = Uint32Array.of(16, 1 | (1 << 16), rate, 2 * rate, 2 | (16 << 16));
  const data = Int16Array.from(samples, (value) => Math.round(32767 * value));
  return new File(
    ['RIFF', Uint32Array.of(36 + bytes), 'WAVEfmt ', format, 'data', Uint32Array.of(bytes), data],
    name,
  );
}

function load() {
  const samples = new Float32Array(RATE * SECONDS).map((_, i) => sampleAt(i / RATE));
  return wavFile('arpeggio.wav', samples, RATE);
}

export const sample = { load, credit: 'Made by this page: plucked notes under a rising whistle.' };
