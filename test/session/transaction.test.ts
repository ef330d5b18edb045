import { expect, test } from "vitest";
import { Transaction } from "../../src/session/transaction.ts";

/** A transaction, and a change that adds a word to a list and to the patch. */
function opened() {
  const transaction = new Transaction();
  const words = [];
  const add = (word) => {
    words.push(word);
    transaction.onRollback(() => expect(words.pop()).toBe(word));
    transaction.record([["log", word]]);
  };
  return { transaction, words, add };
}

const refuse = () => {
  throw new Error("No");
};

test("a rollback goes back to the last commit, newest change first", () => {
  const { transaction, words, add } = opened();
  add("kept");
  expect(transaction.commit()).toEqual([["log", "kept"]]);
  add("one");
  add("two");
  transaction.rollback();
  expect([words, transaction.commit()]).toEqual([["kept"], []]);
});

test("a savepoint that fails drops its changes, operations and deferred work, and nothing before it", () => {
  const { transaction, words, add } = opened();
  add("kept");
  transaction.onCommit(() => words.push("deferred"));
  const failing = () => {
    add("lost");
    transaction.onCommit(() => words.push("never"));
    refuse();
  };
  expect(() => transaction.atomically(failing)).toThrow("No");
  expect(words).toEqual(["kept"]);
  expect([transaction.commit(), words]).toEqual([[["log", "kept"]], ["kept", "deferred"]]);
});

test("what participants prepare goes in the commit, even if one joins meanwhile", () => {
  const { transaction, words, add } = opened();
  const late = { prepare: () => add("late"), check: () => words.push("checked") };
  const first = { prepare: () => transaction.join(late), commit: () => words.push("committed") };
  transaction.join(first);
  transaction.join(first);
  expect([transaction.commit(), words]).toEqual([[["log", "late"]], ["late", "checked", "committed"]]);
});

test("when one participant refuses, none commits, and all can be taken back", () => {
  const { transaction, words, add } = opened();
  transaction.join({
    prepare: () => add("prepared"),
    commit: () => words.push("committed"),
    rollback: () => words.push("rolled back"),
  });
  transaction.join({ check: refuse });
  expect(() => transaction.commit()).toThrow("No");
  transaction.rollback();
  expect(words).toEqual(["rolled back"]);
});

test("an ended transaction keeps nothing", () => {
  const { transaction, words, add } = opened();
  transaction.end().join({ rollback: refuse });
  add("stands");
  transaction.rollback();
  expect([words, transaction.commit()]).toEqual([["stands"], []]);
});
