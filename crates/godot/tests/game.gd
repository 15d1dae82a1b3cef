extends Node2D
## The main scene of an exported game.


func _ready():
	var codes = [$FromScene.generate(), $FromFile.generate()]
	var counts = [$FromScene, $FromFile].map(func(own): return own.target.get_used_cells().size())
	# Without its picture, a map's tiles would be plain colours.
	var has_art = FileAccess.file_exists("res://coast/coast.png")
	var is_right = codes == [OK, OK] and counts == [44 * 31, 72 * 48] and has_art
	print("PASSED" if is_right else "FAILED")
	get_tree().quit()
