extends "suite.gd"
## What a TileSet can say.

const WALL = Vector2i(0, 0)


func count(layer, letter):
	return layer.get_used_cells_by_id(0, Vector2i("#.abcd".find(letter), 0)).size()


## The colours follow a rule that holds only between cells that really touch.
func colour_by_place(layer, corner):
	var step = Vector2(layer.tile_set.tile_size) / 2
	var is_hexagon = layer.tile_set.tile_shape != TileSet.TILE_SHAPE_ISOMETRIC
	var axis = layer.tile_set.tile_offset_axis
	step[1 - axis] *= 1.5 if layer.tile_set.tile_shape == TileSet.TILE_SHAPE_HEXAGON else 1.0
	for line in range(corner, corner + 9):
		for half in range(posmod(line, 2), 18, 2):
			var offset = Vector2(half, line) if axis == 0 else Vector2(line, half)
			var cell = layer.local_to_map(layer.map_to_local(Vector2i.ZERO) + offset * step)
			var colour = half % 3 if is_hexagon else posmod((half + line) / 2 + 2 * line, 4)
			if [half / 2, line] != [4, 4]:
				layer.set_cell(cell, 0, Vector2i(2 + colour, 0))


func test_every_layout_keeps_its_neighbours():
	for shape in [TileSet.TILE_SHAPE_HEXAGON, TileSet.TILE_SHAPE_ISOMETRIC]:
		for kind in 24:
			var sample = drawn([])
			sample.tile_set.tile_shape = shape
			sample.tile_set.tile_layout = kind % 6
			sample.tile_set.tile_offset_axis = kind / 6 % 2
			colour_by_place(sample, -(kind / 12))
			var own = generator_for(sample, added(TileMapLayer.new()), Vector2i(8, 8))
			own.recipe = "rules.unknown = 'empty'"
			var is_full = false
			if own.generate() == OK:
				var cells = own.target.get_used_cells()
				is_full = cells.size() == 64 and Vector2i.ZERO in cells and regions(own.target, cells) == 1
			check(is_full and unseen_pairs(own.target, sample) == 0, [shape, kind])


func test_flips_alternatives_and_scenes_come_back():
	var sample = drawn(["......", "......", "......", "......", "......"], Vector2i(-3, -2))
	var scenes = TileSetScenesCollectionSource.new()
	scenes.create_scene_tile(load("res://demo/sample.tscn"), 4)
	sample.tile_set.add_source(scenes, 7)
	sample.tile_set.get_source(0).create_alternative_tile(Vector2i(2, 0), 3)
	var flips = TileSetAtlasSource.TRANSFORM_FLIP_H | TileSetAtlasSource.TRANSFORM_TRANSPOSE
	sample.set_cell(Vector2i(-2, -1), 0, Vector2i(2, 0), 3 | flips)
	sample.set_cell(Vector2i(1, 1), 7, Vector2i.ZERO, 4)
	var own = generator_for(sample, added(TileMapLayer.new()), Vector2i(12, 12))
	own.constraints.append(constraint("pin", ["sample"]))
	own.constraints[0].at = Vector2i(5, 6)
	check(own.generate() == OK, own.get_error())
	check(tile_at(own.target, Vector2i(5, 6)) == [7, Vector2i.ZERO, 4], "the scene")
	check([[0, Vector2i(2, 0), 3 | flips]] in cells_of(own.target).values(), "the flips")


func test_terrains_let_tiles_meet_that_the_sample_keeps_apart():
	var sample = drawn([".....", ".a.b.", "....."])
	var own = generator_for(sample, added(TileMapLayer.new()), Vector2i(6, 6))
	for pin in [["a", 2], ["b", 3]]:
		own.constraints.append(constraint("pin", [pin[0]]))
		own.constraints[-1].at = Vector2i(pin[1], 2)
	check(own.generate() == ERR_CANT_RESOLVE, "without terrains")
	sample.tile_set.add_terrain_set()
	sample.tile_set.set_terrain_set_mode(0, TileSet.TERRAIN_MODE_MATCH_SIDES)
	sample.tile_set.add_terrain(0)
	for tile in [[2, TileSet.CELL_NEIGHBOR_RIGHT_SIDE], [3, TileSet.CELL_NEIGHBOR_LEFT_SIDE]]:
		var data = sample.tile_set.get_source(0).get_tile_data(Vector2i(tile[0], 0), 0)
		data.terrain_set = 0
		data.terrain = 0
		data.set_terrain_peering_bit(tile[1], 0)
	check(own.generate() == OK, own.get_error())


func test_a_tile_with_a_low_probability_is_rare():
	var sample = drawn([".a..a.", "a.aa..", ".aa..a", "a..a.a"])
	sample.tile_set.get_source(0).get_tile_data(Vector2i(2, 0), 0).probability = 0.05
	var own = generator_for(sample, added(TileMapLayer.new()), Vector2i(30, 30))
	own.generate()
	check(count(own.target, ".") > 4 * count(own.target, "a"), count(own.target, "a"))


func test_a_tile_that_the_sample_lacks_is_kept():
	var own = generator_for(cave(), drawn(["d#"], Vector2i(3, 3)), Vector2i(12, 12))
	check(own.generate() == OK and own.target.get_used_cells().size() == 144, own.get_error())
	check(own.target.get_cell_atlas_coords(Vector2i(4, 3)) == WALL, "the wall")
	own.clear()
	check(own.target.get_used_cells().size() == 2 and count(own.target, "d") == 1, "cleared")


func test_zones_and_prefabs_are_in_the_samples_cells():
	var rows = ["aaa.....bbb", "aaa.cd..bbb", "aaa.....bbb", "aaa.....bbb"]
	var own = generator_for(drawn(rows, Vector2i(-20, 5)), added(Node2D.new()), Vector2i(40, 12))
	for zone in [["west", -20], ["middle", -17], ["east", -12]]:
		own.zones.append(WavesmithZone.new())
		own.zones[-1].name = zone[0]
		own.zones[-1].area = Rect2i(zone[1], 5, 3, 4)
	own.sketch = "wwmmee"
	own.prefabs.append(WavesmithPrefab.new())
	own.prefabs[0].name = "pair"
	own.prefabs[0].area = Rect2i(-16, 6, 2, 1)
	own.prefabs[0].count = 2
	own.prefabs[0].zone = "middle"
	check(own.generate() == OK, own.get_error())
	var level = own.target.get_child(0)
	var column = func(cell): return level.get_cell_atlas_coords(cell).x
	for zone in [[2, 0], [3, 28]]:
		var cells = rectangle(Vector2i(12, 12)).map(func(cell): return cell + Vector2i(zone[1], 0))
		check(cells.map(column).count(zone[0]) > 72, zone)
	var pairs = own.get_items().filter(func(item): return column.call(item.cell) in [4, 5])
	check(pairs.size() == 2 and pairs[0].name == "pair", own.get_items())


func test_a_file_brings_its_tiles_once():
	var own = generator_for("res://coast/recipe.toml", added(TileMapLayer.new()), Vector2i.ZERO)
	own.recipe = "[[constraint]]\nkind = 'connected'"
	for round in 2:
		own.clear()
		check(own.generate() == OK and own.target.tile_set.get_source_count() == 1, own.get_error())
	var cells = own.target.get_used_cells()
	var open = cells.filter(func(cell): return not is_solid(own.target, cell))
	check(cells.size() == 72 * 48 and open.size() < 3000 and regions(own.target, open) == 1, "open")
	check(own.get_objects().any(func(object): return object["class"] == "spawn"), "objects")
