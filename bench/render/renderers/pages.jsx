// The pages in JSX. `safe` has Kita escape an element's text; the others escape without being asked.
const row = ({ id, kind, name, city, note }) => (
  <tr className={kind}>
    <td>{id}</td>
    <td safe>{name}</td>
    <td safe>{city}</td>
    <td safe>{note}</td>
  </tr>
);

const tag = (text) => <li safe>{text}</li>;

const card = ({ url, image, title, summary, price, tags }) => (
  <article className="card">
    <img src={image} alt={title} loading="lazy" />
    <h2>
      <a href={url} safe>
        {title}
      </a>
    </h2>
    <p className="summary" safe>
      {summary}
    </p>
    <span className="price">{price}</span>
    <ul className="tags">{tags.map(tag)}</ul>
  </article>
);

const node = ({ label, children }) => (
  <div className="node">
    <span safe>{label}</span>
    {children.map(node)}
  </div>
);

const post = ({ title, author, text }) => (
  <article>
    <h2 safe>{title}</h2>
    <p className="author" safe>
      {author}
    </p>
    <p safe>{text}</p>
  </article>
);

const option = ({ code, text, chosen }) => (
  <option value={code} selected={chosen} safe>
    {text}
  </option>
);

const guest = ({ name, label, value, hint, limit, required, locked, agreed, note, options }) => (
  <fieldset>
    <label htmlFor={name} safe>
      {label}
    </label>
    <input
      type="text"
      id={name}
      name={name}
      value={value}
      placeholder={hint}
      maxlength={limit}
      required={required}
      disabled={locked}
    />
    <select name={`${name}-room`}>{options.map(option)}</select>
    <input type="checkbox" name={`${name}-agreed`} checked={agreed} />
    <textarea name={`${name}-note`} rows={3} safe>
      {note}
    </textarea>
  </fieldset>
);

const Avatar = ({ person: { name, photo } }) =>
  photo ? (
    <img loading="lazy" className="avatar" src={photo} alt={name} />
  ) : (
    <span className="avatar" safe>
      {name}
    </span>
  );

const Badge = ({ tone, text }) => (
  <span className={`badge badge-${tone}`} safe>
    {text}
  </span>
);

const Meter = ({ percent, color }) => (
  <div className="meter">
    <div style={{ width: `${percent}%`, background: color }} />
  </div>
);

const project = ({ id, name, status, late, percent, color, owner }) => (
  <li className={`project ${late ? "late" : "timely"}`} data-id={id}>
    <h3>
      <a href={`/projects/${id}`} safe>
        {name}
      </a>
    </h3>
    <Badge tone={status} text={status} />
    {late ? <Badge tone="alert" text="Late" /> : null}
    <Meter percent={percent} color={color} />
    <Avatar person={owner} />
  </li>
);

const link = ({ url, text, current }) => (
  <a href={url} className={current ? "current" : "other"} safe>
    {text}
  </a>
);

const Layout = ({ page: { title, user, links }, children }) => (
  <div className="app">
    <header>
      <nav>{links.map(link)}</nav>
      <Avatar person={user} />
    </header>
    <main>
      <h1 safe>{title}</h1>
      {children}
    </main>
    <footer>
      <a href="/help">Help</a>
    </footer>
  </div>
);

const section = ({ anchor, heading, paragraphs, code }) => (
  <section id={anchor}>
    <h2>
      <a href={`#${anchor}`} safe>
        {heading}
      </a>
    </h2>
    {paragraphs.map(paragraph)}
    {code && (
      <pre>
        <code safe>{code}</code>
      </pre>
    )}
  </section>
);

const paragraph = (text) => <p safe>{text}</p>;

export const views = {
  table: (rows) => (
    <table>
      <tbody>{rows.map(row)}</tbody>
    </table>
  ),
  cards: (cards) => <main>{cards.map(card)}</main>,
  tree: node,
  unicode: (posts) => <main>{posts.map(post)}</main>,
  form: (guests) => (
    <form method="post" action="/guests">
      {guests.map(guest)}
      <button type="submit">Save</button>
    </form>
  ),
  dashboard: (page) => (
    <Layout page={page}>
      <ul>{page.projects.map(project)}</ul>
    </Layout>
  ),
  article: ({ title, sections }) => (
    <article>
      <h1 safe>{title}</h1>
      {sections.map(section)}
    </article>
  ),
  hello: (who) => <h1 safe>{`Hello, ${who}`}</h1>,
};
