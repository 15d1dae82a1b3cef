extends "suite.gd"
## For a project whose `sample.tscn` is from a real game.

const SIZE = Vector2i(30, 24)


func generator():
	var sample = added(load("res://sample.tscn").instantiate())
	if sample is Node3D:
		return generator_for(sample.get_child(0), added(GridMap.new()), SIZE)
	return generator_for(sample, added(Node2D.new()), SIZE)


func shares(cells):
	var counts = {}
	for content in cells.values():
		counts[content] = counts.get(content, 0.0) + 1.0 / cells.size()
	return counts


func test_a_level_has_only_the_samples_pairs_in_about_its_shares():
	var own = generator()
	if own.target is Node2D:
		own.recipe = "rules.adjacency = 'seen'"
	check(own.generate() == OK, own.get_error())
	check(unseen_pairs(own.target, own.sample) == 0, "pairs")
	var wanted = shares(cells_of(own.sample))
	var level = cells_of(own.target)
	var got = shares(level)
	var common = 0.0
	for content in wanted:
		common += min(wanted[content], got.get(content, 0.0))
	print("in common: ", common)
	check(common > 0.6 and level.size() > 100, "likeness")


func test_a_level_is_connected_if_asked():
	var own = generator()
	var has_walls = cells_of(own.sample).keys().any(func(cell): return is_solid(own.sample, cell))
	var tiles = ["air"] if own.target is GridMap else [] if has_walls else ["0:0,0"]
	own.constraints.append(constraint("connected", tiles))
	check(own.generate() == OK, own.get_error())
	var open = rectangle(SIZE).filter(func(cell): return not is_solid(own.target, cell))
	if tiles == ["0:0,0"]:
		open = own.target.get_child(0).get_used_cells_by_id(0)
	if own.target is GridMap:
		var heights = own.sample.get_used_cells().map(func(cell): return cell.y)
		open = []
		for y in heights.max() - heights.min() + 2:
			open += rectangle(SIZE).map(func(cell): return Vector3i(cell.x, y, cell.y))
		open = open.filter(func(cell): return own.target.get_cell_item(cell) < 0)
	check(regions(own.target, open) == 1, "one region")


func test_the_command_line_makes_the_same_level():
	var own = generator()
	check(own.generate() == OK and own.save_sample("res://saved") == OK, own.get_error())
	var command = ["generate", "saved/recipe.toml", "--seed", "1", "-o", "level.json"]
	check(OS.execute("wavesmith", command) == 0, "the command")
	var level = JSON.parse_string(FileAccess.get_file_as_string("level.json"))
	var cells = cells_of(own.target)
	# Each name must stand for one content, and each content for one name.
	var names = {}
	var contents = {}
	var pairs = {}
	var floors = level.cells if "depth" in level else [level.cells]
	for z in floors.size():
		for cell in rectangle(SIZE):
			var name = floors[z][cell.y][cell.x]
			var content = cells.get(Vector3i(cell.x, z, cell.y) if "depth" in level else cell)
			names[name] = true
			contents[content] = true
			pairs[[name, content]] = true
	check(pairs.size() > 3 and pairs.size() == names.size(), "names")
	check(pairs.size() == contents.size(), "contents")


func test_half_a_level_is_kept_and_the_other_half_fits_it():
	var own = generator()
	if own.target is Node2D:
		own.recipe = "rules.adjacency = 'seen'"
	own.generate()
	for cell in cells_of(own.target).keys().filter(func(cell): return cell.x >= SIZE.x / 2):
		if own.target is GridMap:
			own.target.set_cell_item(cell, -1)
		for layer in layers_of(own.target):
			layer.erase_cell(cell)
	var kept = cells_of(own.target)
	own.seed = 2
	check(own.generate() == OK, own.get_error())
	var level = cells_of(own.target)
	check(kept.keys().all(func(cell): return level[cell] == kept[cell]), "kept")
	check(level.size() > kept.size() and unseen_pairs(own.target, own.sample) == 0, "fits")
