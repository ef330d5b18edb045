<script>
const { data } = $props();
</script>

<article><h1>{data.title}</h1>{#each data.sections as section}<section id={section.anchor}><h2><a href="#{section.anchor}">{section.heading}</a></h2>{#each section.paragraphs as text}<p>{text}</p>{/each}{#if section.code}<pre><code>{section.code}</code></pre>{/if}</section>{/each}</article>
