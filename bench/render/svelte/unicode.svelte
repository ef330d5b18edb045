<script>
const { data } = $props();
</script>

<main>{#each data as post}<article><h2>{post.title}</h2><p class="author">{post.author}</p><p>{post.text}</p></article>{/each}</main>
