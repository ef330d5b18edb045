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

export const views = {
  table: (rows) => (
    <table>
      <tbody>{rows.map(row)}</tbody>
    </table>
  ),
  cards: (cards) => <main>{cards.map(card)}</main>,
  tree: node,
  unicode: (posts) => <main>{posts.map(post)}</main>,
  hello: (who) => <h1 safe>{`Hello, ${who}`}</h1>,
};
