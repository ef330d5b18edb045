import { db } from "./database.ts";

await db.executeMultiple(`
  CREATE TABLE IF NOT EXISTS questions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    text TEXT NOT NULL,
    author TEXT NOT NULL
  );
  CREATE TABLE IF NOT EXISTS votes (
    question INTEGER NOT NULL REFERENCES questions ON DELETE CASCADE,
    user TEXT NOT NULL,
    PRIMARY KEY (question, user)
  );
`);

export type Question = { id: number; text: string; author: string; votes: number; voted: boolean };

export async function listQuestions(user: string): Promise<Question[]> {
  const sql = `SELECT id, text, author, count(user) AS votes, max(user = ?) AS voted
    FROM questions LEFT JOIN votes ON question = id GROUP BY id ORDER BY votes DESC, id`;
  return (await db.execute(sql, [user])).rows.map((row) => ({
    id: Number(row.id),
    text: String(row.text),
    author: String(row.author),
    votes: Number(row.votes),
    voted: row.voted === 1,
  }));
}

export async function addQuestion(user: string, text: string): Promise<void> {
  await db.execute("INSERT INTO questions (author, text) VALUES (?, ?)", [user, text]);
}

export async function removeQuestion(user: string, id: number): Promise<void> {
  await db.execute("DELETE FROM questions WHERE author = ? AND id = ?", [user, id]);
}

export async function setVote(user: string, id: number, voted: boolean): Promise<void> {
  const add = "INSERT OR IGNORE INTO votes SELECT id, ? FROM questions WHERE id = ?";
  await db.execute(voted ? add : "DELETE FROM votes WHERE user = ? AND question = ?", [user, id]);
}
