import { db } from "./database.ts";

await db.execute(`CREATE TABLE IF NOT EXISTS questions (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  text TEXT NOT NULL,
  votes INTEGER NOT NULL DEFAULT 0
)`);

export type Question = { id: number; text: string; votes: number };

export async function listQuestions(): Promise<Question[]> {
  const { rows } = await db.execute("SELECT * FROM questions ORDER BY votes DESC, id");
  return rows.map((row) => ({ id: Number(row.id), text: String(row.text), votes: Number(row.votes) }));
}

export async function addQuestion(text: string): Promise<void> {
  await db.execute("INSERT INTO questions (text) VALUES (?)", [text]);
}

export async function addVote(id: number): Promise<void> {
  await db.execute("UPDATE questions SET votes = votes + 1 WHERE id = ?", [id]);
}
