extends "suite.gd"
## Endless worlds.


func settle(generator, middle):
	generator.follow.position = 16 * middle
	var around = rectangle(Vector2i(21, 21)).map(func(cell): return cell + middle - Vector2i(10, 10))
	while not generator.get_error():
		await process_frame
		if around.all(func(cell): return generator.target.get_cell_source_id(cell) >= 0):
			break
	return around.map(func(cell): return tile_at(generator.target, cell))


func test_a_world_follows_its_node_and_is_the_same_on_return():
	var own = generator_for(cave(), added(TileMapLayer.new()), Vector2i(16, 16))
	own.recipe = "rules.adjacency = 'seen'\nlevel.endless = true"
	own.follow = added(Node2D.new())
	own.radius = 10
	own.target.set_cell(Vector2i(1, 1), 0, Vector2i(5, 0))
	var hidden = []
	own.chunk_hidden.connect(hidden.append)
	var home = await settle(own, Vector2i.ZERO)
	await settle(own, Vector2i(-300, 70))
	while hidden.size() < 4 and not own.get_error():
		await process_frame
	check(own.target.get_cell_source_id(Vector2i.ZERO) < 0 and Rect2i(0, 0, 16, 16) in hidden, hidden)
	check(home == await settle(own, Vector2i.ZERO), "the same")
	check(own.target.get_cell_atlas_coords(Vector2i(1, 1)).x == 5, "what was there is kept")
	own.target.erase_cell(Vector2i(1, 1))
	check(own.get_error() == "" and unseen_pairs(own.target, own.sample) == 0, "no seam")


func test_the_demo_runs():
	var level = added(load("res://demo/level.tscn").instantiate())
	await level.generator.finished
	var cells = cells_of(level.generator.target).keys()
	var open = cells.filter(func(cell): return not is_solid(level.generator.target, cell))
	check(open.size() > 500 and regions(level.generator.target, open) == 1, "an island")
	var world = added(load("res://demo/world.tscn").instantiate())
	await world.get_node("Generator").chunk_shown
	check(cells_of(world.get_node("World")).size() == 32 * 32, "a chunk")
	await process_frame
