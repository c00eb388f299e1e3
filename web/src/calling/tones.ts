import { Store } from "../shared/store";

/** A note is its pitch in hertz, and its start and length in seconds. */
type Note = [pitch: number, start: number, length: number];

const tones = {
  ring: {
    volume: 0.3,
    every: 2.5,
    notes: [
      [659, 0, 0.3],
      [831, 0.2, 0.3],
      [988, 0.4, 0.6],
      [831, 1, 0.6],
    ],
  },
  ringback: { volume: 0.08, every: 4, notes: [[425, 0, 1]] },
} satisfies Record<string, { volume: number; every: number; notes: Note[] }>;

export type Tone = keyof typeof tones;

const sampleRate = 16_000;
const context = new AudioContext();

/** A browser keeps a page silent until the person has touched it. */
export const audible = new Store(true);

export function allowSound(): void {
  void context.resume();
}

const noteState = () => audible.set(context.state === "running");
context.addEventListener("statechange", noteState);
setTimeout(noteState, 1_000); // a context that may run takes a moment to start
window.addEventListener("click", allowSound);
window.addEventListener("keydown", allowSound);

/** play repeats a tone until the returned function is called. It needs no timer, which a hidden tab would slow. */
export function play(tone: Tone): () => void {
  const { volume, every, notes } = tones[tone];
  const buffer = context.createBuffer(1, every * sampleRate, sampleRate);
  const samples = buffer.getChannelData(0);
  for (const [pitch, start, length] of notes) {
    for (let i = 0; i < length * sampleRate; i++) {
      const time = i / sampleRate;
      const loudness = volume * Math.min(1, time / 0.02, (length - time) / 0.2);
      const at = Math.round(start * sampleRate) + i;
      samples[at] = (samples[at] ?? 0) + loudness * Math.sin(2 * Math.PI * pitch * time);
    }
  }
  const source = new AudioBufferSourceNode(context, { buffer, loop: true });
  source.connect(context.destination);
  source.start();
  return () => source.stop();
}
