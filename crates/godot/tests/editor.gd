@tool
extends EditorPlugin
## Presses the inspector's buttons, and undoes what they did.


func _ready():
	while EditorInterface.get_resource_filesystem().is_scanning():
		await get_tree().process_frame
	await get_tree().create_timer(1).timeout
	EditorInterface.open_scene_from_path("res://demo/level.tscn")
	await get_tree().create_timer(1).timeout
	var scene = EditorInterface.get_edited_scene_root()
	var generator = scene.get_node("Generator")
	generator.size = Vector2i(30, 24)
	var first = await press(generator, "Generate")
	var second = await press(generator, "Another Seed")
	var history = get_undo_redo().get_history_undo_redo(get_undo_redo().get_object_history_id(scene))
	var seen = []
	for step in [history.undo, history.undo, history.undo, history.redo, history.redo, history.redo]:
		step.call()
		seen.append(ground(generator))
	var is_right = first.size() == 720 and first != second
	print("PASSED" if is_right and seen == [first, first, {}, first, first, second] else "FAILED")
	get_tree().quit()


func press(generator, text):
	EditorInterface.edit_node(generator)
	await get_tree().create_timer(0.5).timeout
	for button in EditorInterface.get_inspector().find_children("*", "Button", true, false):
		if button.text == text:
			button.pressed.emit()
	await generator.finished
	await get_tree().process_frame
	return ground(generator)


func ground(generator):
	var layer = generator.target.get_node("Ground")
	var cells = {}
	for cell in layer.get_used_cells():
		cells[cell] = layer.get_cell_atlas_coords(cell)
	return cells
