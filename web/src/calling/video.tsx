import type { RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

interface VideoProps {
  source: MediaStream | MediaStreamTrack;
  label: string;
  class?: string;
  element?: RefObject<HTMLVideoElement>;
}

/** Pictures only. The sound has an element of its own, which stays when the pictures go. */
export function Video({ source, label, class: place = "", element }: VideoProps) {
  const own = useRef<HTMLVideoElement>(null);
  const video = element ?? own;
  useLayoutEffect(() => {
    if (video.current) video.current.srcObject = source instanceof MediaStream ? source : new MediaStream([source]);
  }, [video, source]);
  const mirrored = source instanceof MediaStreamTrack && source.getSettings().facingMode === "user";
  return (
    <video ref={video} class={mirrored ? `${place} mirrored` : place} aria-label={label} autoplay muted playsInline />
  );
}

export function Sound({ source }: { source: MediaStream }) {
  const audio = useRef<HTMLAudioElement>(null);
  useLayoutEffect(() => {
    if (audio.current) audio.current.srcObject = source;
  }, [source]);
  // biome-ignore lint/a11y/useMediaCaption: it is a live call, and the chat is its text
  return <audio ref={audio} autoplay />;
}
