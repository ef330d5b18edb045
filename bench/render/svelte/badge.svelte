<script>
const { tone, text } = $props();
</script>

<span class="badge badge-{tone}">{text}</span>
