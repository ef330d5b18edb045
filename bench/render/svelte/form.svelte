<script>
const { data } = $props();
</script>

<form method="post" action="/guests">{#each data as guest}<fieldset><label for={guest.name}>{guest.label}</label><input type="text" id={guest.name} name={guest.name} value={guest.value} placeholder={guest.hint} maxlength={guest.limit} required={guest.required} disabled={guest.locked}><select name="{guest.name}-room">{#each guest.options as option}<option value={option.code} selected={option.chosen}>{option.text}</option>{/each}</select><input type="checkbox" name="{guest.name}-agreed" checked={guest.agreed}><textarea name="{guest.name}-note" rows="3">{guest.note}</textarea></fieldset>{/each}<button type="submit">Save</button></form>
