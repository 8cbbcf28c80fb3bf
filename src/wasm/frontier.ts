// The search for a region: all the code that can be reached from a hot address, as far as there is room for it.

/** The places that have been found and not yet looked at. A place is an address, or whatever stands for one. */
export class Frontier<Place> {
  private readonly nearby: Place[] = [];
  private readonly distant: Place[] = [];
  private readonly taken = new Set<Place>();

  /** How many places the region has so far. */
  get size(): number {
    return this.taken.size;
  }

  /** Adds a place in the same piece of code. These are visited in the order found. */
  near(place: Place): Place {
    this.nearby.push(place);
    return place;
  }

  /** Adds the start of another piece, such as a subroutine. These wait until no near place is left, and the latest goes first. */
  far(place: Place): Place {
    this.distant.push(place);
    return place;
  }

  /** `visit` says whether the region takes a place in, and if so adds the places that can follow it. */
  explore(visit: (place: Place, isFar: boolean) => boolean): void {
    const offer = (place: Place, isFar: boolean): void => {
      if (!this.taken.has(place) && visit(place, isFar)) this.taken.add(place);
    };
    for (;;) {
      for (const place of this.nearby) offer(place, false);
      this.nearby.length = 0;
      const next = this.distant.pop();
      if (next === undefined) return;
      offer(next, true);
    }
  }
}
