extends SceneTree
## Runs each function whose name begins with `test_`, and judges maps by Godot's own geometry.

var failures = 0


func _initialize():
	await process_frame
	for method in get_method_list():
		if method.name.begins_with("test_"):
			print(method.name)
			await call(method.name)
			for child in root.get_children():
				child.free()
	print("FAILED" if failures else "PASSED")
	quit(failures)


func check(holds, what):
	if not holds:
		failures += 1
		print("FAILED: ", what)


func added(node):
	root.add_child(node)
	return node


func generator_for(sample, target, size):
	var generator = added(WavesmithGenerator.new())
	generator.sample = sample
	generator.target = target
	generator.size = size
	generator.seed = 1
	return generator


func constraint(kind, tiles = []):
	var made = WavesmithConstraint.new()
	made.kind = kind
	made.tiles = PackedStringArray(tiles)
	return made


func layers_of(node):
	var below = node.find_children("*", "TileMapLayer", true, false)
	return ([node] if node is TileMapLayer else []) + Array(below)


## What each used cell has, in a form that can be compared.
func cells_of(node):
	var cells = {}
	if node is GridMap:
		for cell in node.get_used_cells():
			cells[cell] = [node.get_cell_item(cell), node.get_cell_item_orientation(cell)]
	var layers = layers_of(node)
	for layer in layers:
		for cell in layer.get_used_cells():
			cells[cell] = layers.map(func(own): return tile_at(own, cell))
	return cells


func tile_at(layer, cell):
	var source = layer.get_cell_source_id(cell)
	return [source, layer.get_cell_atlas_coords(cell), layer.get_cell_alternative_tile(cell)]


func neighbours(node, cell):
	if node is GridMap:
		var steps = [Vector3i.RIGHT, Vector3i.UP, Vector3i.BACK]
		return steps.map(func(step): return cell + step) + steps.map(func(step): return cell - step)
	return Array(layers_of(node)[0].get_surrounding_cells(cell))


## Each two tiles that meet on a layer, with the side at which they do.
func pairs_of(node):
	var cells = cells_of(node)
	var pairs = {}
	for cell in cells:
		var around = neighbours(node, cell)
		for side in around.size():
			if around[side] in cells:
				pairs[[side, cells[cell], cells[around[side]]]] = true
	return pairs


func unseen_pairs(level, sample):
	var seen = pairs_of(sample)
	return pairs_of(level).keys().filter(func(pair): return pair not in seen).size()


func is_solid(node, cell):
	for layer in layers_of(node):
		var data = layer.get_cell_tile_data(cell)
		if data and layer.tile_set.get_physics_layers_count() and data.get_collision_polygons_count(0):
			return true
	return false


## How many regions these `cells` of `node` make.
func regions(node, cells):
	var left = {}
	for cell in cells:
		left[cell] = true
	var count = 0
	for first in cells:
		if left.erase(first):
			count += 1
			var pending = [first]
			while pending:
				var around = neighbours(node, pending.pop_back())
				pending.append_array(around.filter(func(cell): return left.erase(cell)))
	return count


func rectangle(size):
	return range(size.x * size.y).map(func(index): return Vector2i(index % size.x, index / size.x))


## A layer whose tiles are the letters of these rows. A `#` is solid.
func drawn(rows, corner = Vector2i.ZERO):
	var layer = added(TileMapLayer.new())
	layer.tile_set = lettered()
	for y in rows.size():
		for x in rows[y].length():
			layer.set_cell(corner + Vector2i(x, y), 0, Vector2i("#.abcd".find(rows[y][x]), 0))
	return layer


func lettered():
	var tiles = TileSet.new()
	tiles.add_physics_layer()
	tiles.add_custom_data_layer()
	tiles.set_custom_data_layer_name(0, "name")
	tiles.set_custom_data_layer_type(0, TYPE_STRING)
	var image = Image.create(96, 16, false, Image.FORMAT_RGBA8)
	for index in 6:
		image.fill_rect(Rect2i(16 * index, 0, 16, 16), Color.from_hsv(index / 6.0, 1, 1))
	var atlas = TileSetAtlasSource.new()
	atlas.texture = ImageTexture.create_from_image(image)
	tiles.add_source(atlas, 0)
	for index in 6:
		atlas.create_tile(Vector2i(index, 0))
		atlas.get_tile_data(Vector2i(index, 0), 0).set_custom_data("name", "#.abcd"[index])
	var wall = atlas.get_tile_data(Vector2i.ZERO, 0)
	wall.add_collision_polygon(0)
	wall.set_collision_polygon_points(0, 0, [Vector2(-8, -8), Vector2(8, -8), Vector2(0, 8)])
	return tiles


func cave():
	return drawn(["########", "#..##..#", "#......#", "#.a##..#", "#..###.#", "########"])
