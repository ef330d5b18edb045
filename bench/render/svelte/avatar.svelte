<script>
const { person } = $props();
</script>

{#if person.photo}<img loading="lazy" class="avatar" src={person.photo} alt={person.name}>{:else}<span class="avatar">{person.name}</span>{/if}
