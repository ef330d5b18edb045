<script>
const { percent, color } = $props();
</script>

<div class="meter"><div style="width:{percent}%;background:{color}"></div></div>
