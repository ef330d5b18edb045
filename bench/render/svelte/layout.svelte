<script>
import Avatar from "./avatar.svelte";

const { page, children } = $props();
</script>

<div class="app"><header><nav>{#each page.links as link}<a href={link.url} class={link.current ? "current" : "other"}>{link.text}</a>{/each}</nav><Avatar person={page.user} /></header><main><h1>{page.title}</h1>{@render children()}</main><footer><a href="/help">Help</a></footer></div>
