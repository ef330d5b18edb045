<script>
const { data } = $props();
</script>

<main>{#each data as card}<article class="card"><img src={card.image} alt={card.title} loading="lazy"><h2><a href={card.url}>{card.title}</a></h2><p class="summary">{card.summary}</p><span class="price">{card.price}</span><ul class="tags">{#each card.tags as tag}<li>{tag}</li>{/each}</ul></article>{/each}</main>
