extends "suite.gd"
## GridMaps, and the models that Wavesmith writes.


func grid_with(names):
	var grid = added(GridMap.new())
	grid.mesh_library = MeshLibrary.new()
	for item in names.size():
		grid.mesh_library.create_item(item)
		grid.mesh_library.set_item_name(item, names[item])
	return grid


func test_orientations_turn_with_the_sample():
	var sample = grid_with(["lawn", "arrow", "goal"])
	for cell in rectangle(Vector2i(6, 5)):
		sample.set_cell_item(Vector3i(cell.x, 2, cell.y), 0)
	sample.set_cell_item(Vector3i(2, 2, 2), 1)
	sample.set_cell_item(Vector3i(3, 2, 2), 2)
	var own = generator_for(sample, added(GridMap.new()), Vector3i(24, 2, 24))
	own.turn = true
	for orientation in [0, 10, 16, 22]:
		own.constraints.append(constraint("count", ["arrow %d" % orientation]))
		own.constraints[-1].min = 1
	check(own.generate() == OK, own.get_error())
	var ways = {}
	for cell in own.target.get_used_cells_by_item(1):
		var way = Vector3i(own.target.get_cell_item_basis(cell).x.round())
		ways[way] = true
		var is_inside = Rect2i(0, 0, 24, 24).has_point(Vector2i(cell.x + way.x, cell.z + way.z))
		check(own.target.get_cell_item(cell + way) == 2 or not is_inside, "an arrow's goal")
	check(ways.size() == 4, ways)


func test_a_tilesets_names_find_their_items():
	var tileset = FileAccess.open("user://lanes.toml", FileAccess.WRITE)
	tileset.store_string("[[tile]]\nname = 'lane'\nsymmetry = 'I'\nsockets = ['r', 'g', 'r', 'g']")
	tileset.close()
	var own = generator_for("user://lanes.toml", grid_with(["other", "lane"]), Vector2i(4, 3))
	own.constraints.append(constraint("pin", ["lane 1"]))
	check(own.generate() == OK and own.target.get_used_cells_by_item(1).size() == 12, own.get_error())
	check(own.target.get_cell_item_basis(Vector3i(3, 0, 2)).x == Vector3.FORWARD, "turned")


func test_a_town_of_meshes_opens():
	var state = GLTFState.new()
	var document = GLTFDocument.new()
	check(document.append_from_file("res://town.glb", state) == OK, "read")
	var meshes = added(document.generate_scene(state)).find_children("*", "MeshInstance3D")
	var is_textured = func(own): return own.mesh.surface_get_material(0).albedo_texture != null
	check(meshes.size() >= 144 and meshes.all(is_textured), meshes.size())
