<script>
const { data } = $props();
</script>

<h1>Hello, {data}</h1>
