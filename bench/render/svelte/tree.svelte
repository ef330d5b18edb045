<script>
import Tree from "./tree.svelte";

const { data } = $props();
</script>

<div class="node"><span>{data.label}</span>{#each data.children as child}<Tree data={child} />{/each}</div>
