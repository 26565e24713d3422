import type { Follow } from "../api/follows";
import { FollowRow } from "../follows/FollowRow";
import type { Loaded } from "../ui/hooks";
import { Await } from "../ui/States";

export function Follows({ follows }: { follows: Loaded<Follow[] | undefined> }) {
  return (
    <section class="card stack" aria-label="Follows">
      <header class="row spread">
        <h2>Follows</h2>
        <a class="button" href="#/follow">
          Follow a source
        </a>
      </header>
      <Await loaded={follows} what="The follows" rows={1}>
        {all => (
          <ul class="rows">
            {all?.length === 0 && <li class="muted">Nothing is followed.</li>}
            {all?.map(follow => (
              <FollowRow key={follow.id} follow={follow} onChange={follows.reload} />
            ))}
          </ul>
        )}
      </Await>
    </section>
  );
}
