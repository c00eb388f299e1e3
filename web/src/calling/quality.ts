/** What a connection reports at one moment. The packet counts only grow. */
export interface Sample {
  received: number;
  lost: number;
  /** The share of our sound that the other side last reported missing. */
  lostByPeer: number;
  roundTripSeconds: number;
  /** Bits a second that the browser believes it can send, while it sends video. */
  capacity?: number | undefined;
}

const tolerableLoss = 0.08;
const tolerableRoundTrip = 1;
const leastVideoCapacity = 100_000;

// A verdict changes only after this many samples in a row, so that a warning does not flicker.
const samplesToPoor = 4;
const samplesToGood = 10;

/** Gauge judges a link from one sample a second. */
export class Gauge {
  poor = false;
  private last?: Sample;
  private contrary = 0;

  add(sample: Sample): void {
    const bad = isBad(this.last ?? sample, sample);
    this.last = sample;
    this.contrary = bad === this.poor ? 0 : this.contrary + 1;
    if (this.contrary >= (bad ? samplesToPoor : samplesToGood)) {
      this.poor = bad;
      this.contrary = 0;
    }
  }
}

function isBad(before: Sample, now: Sample): boolean {
  const lost = now.lost - before.lost;
  const expected = lost + now.received - before.received;
  return (
    (expected > 0 && lost / expected > tolerableLoss) ||
    now.lostByPeer > tolerableLoss ||
    now.roundTripSeconds > tolerableRoundTrip ||
    (now.capacity ?? Infinity) < leastVideoCapacity
  );
}

type Entry = Partial<RTCInboundRtpStreamStats & RTCIceCandidatePairStats & { fractionLost: number }>;

export function sampleOf(report: RTCStatsReport, sendsVideo: boolean): Sample {
  const sample: Sample = { received: 0, lost: 0, lostByPeer: 0, roundTripSeconds: 0 };
  report.forEach((entry: Entry) => {
    if (entry.type === "inbound-rtp") {
      sample.received += entry.packetsReceived ?? 0;
      sample.lost += entry.packetsLost ?? 0;
    } else if (entry.type === "remote-inbound-rtp" && entry.kind === "audio") {
      sample.lostByPeer = entry.fractionLost ?? 0;
    } else if (entry.type === "candidate-pair" && entry.nominated && entry.state === "succeeded") {
      sample.roundTripSeconds = entry.currentRoundTripTime ?? 0;
      sample.capacity = sendsVideo ? entry.availableOutgoingBitrate : undefined;
    }
  });
  return sample;
}
