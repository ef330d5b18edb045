/** A xorshift generator. Each case has its own, so a case can be made again from its numbers alone. */
export class Random {
  #state = 0x2545f491;

  constructor(...seeds: number[]) {
    for (const seed of seeds) {
      this.#state = Math.imul(this.#state ^ seed, 0x9e3779b1) || 1;
      for (let round = 0; round < 4; round++) this.below(1);
    }
  }

  below(bound: number) {
    this.#state ^= this.#state << 13;
    this.#state ^= this.#state >>> 17;
    this.#state ^= this.#state << 5;
    return Math.floor(((this.#state >>> 0) / 2 ** 32) * bound);
  }

  pick<T>(choices: readonly T[]) {
    return choices[this.below(choices.length)];
  }
}
