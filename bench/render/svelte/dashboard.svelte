<script>
import Avatar from "./avatar.svelte";
import Badge from "./badge.svelte";
import Layout from "./layout.svelte";
import Meter from "./meter.svelte";

const { data } = $props();
</script>

<Layout page={data}><ul>{#each data.projects as project}<li class="project {project.late ? 'late' : 'timely'}" data-id={project.id}><h3><a href="/projects/{project.id}">{project.name}</a></h3><Badge tone={project.status} text={project.status} />{#if project.late}<Badge tone="alert" text="Late" />{/if}<Meter percent={project.percent} color={project.color} /><Avatar person={project.owner} /></li>{/each}</ul></Layout>
