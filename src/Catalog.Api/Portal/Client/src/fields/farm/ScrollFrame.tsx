import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";

/** Scrolls the grid. Many systems hide their scroll bars, so buttons show that there are more dates to either side. */
export function ScrollFrame({ caption, children }: { caption: string; children: ComponentChildren }) {
  const frame = useRef<HTMLDivElement>(null);
  const [hasEarlier, setHasEarlier] = useState(false);
  const [hasLater, setHasLater] = useState(false);

  function measure(): void {
    const { scrollLeft = 0, clientWidth = 0, scrollWidth = 0 } = frame.current ?? {};
    setHasEarlier(scrollLeft > 1);
    setHasLater(scrollLeft + clientWidth < scrollWidth - 1);
  }

  // It opens at the chosen mark, which is usually among the newest.
  useLayoutEffect(() => {
    const element = frame.current;
    if (!element) {
      return undefined;
    }

    const chosen = element.querySelector("[aria-selected=true]");
    element.scrollLeft = element.scrollWidth;
    if (chosen) {
      const { left, top, height } = element.getBoundingClientRect();
      const mark = chosen.getBoundingClientRect();
      element.scrollBy(mark.left - left - element.clientWidth * 0.7, Math.max(0, mark.bottom - top - height * 0.8));
    }

    const sizes = new ResizeObserver(measure);
    [element, ...element.children].forEach(box => sizes.observe(box));
    return () => sizes.disconnect();
  }, []);

  const scroll = (direction: number) =>
    frame.current?.scrollBy({ left: (direction * frame.current.clientWidth) / 2, behavior: "smooth" });
  return (
    <div>
      <div class="row farm-caption">
        <span class="grow hint">{caption}</span>
        {(hasEarlier || hasLater) && (
          <>
            <button class="link" disabled={!hasEarlier} onClick={() => scroll(-1)}>
              ‹ Earlier
            </button>
            <button class="link" disabled={!hasLater} onClick={() => scroll(1)}>
              Later ›
            </button>
          </>
        )}
      </div>
      <div class="farm-frame" ref={frame} onScroll={measure}>
        {children}
      </div>
    </div>
  );
}
