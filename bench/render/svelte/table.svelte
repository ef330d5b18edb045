<script>
const { data } = $props();
</script>

<table><tbody>{#each data as row}<tr class={row.kind}><td>{row.id}</td><td>{row.name}</td><td>{row.city}</td><td>{row.note}</td></tr>{/each}</tbody></table>
