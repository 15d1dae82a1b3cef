extends SceneTree
## The main thread's time in each frame, while the demo's camera walks through its world.

const CELLS_A_SECOND: float = 8.0
const FRAMES: int = 1800
const MICROSECONDS_A_FRAME: int = 16667


func _initialize() -> void:
	# Without a screen, Godot would otherwise sleep in each frame.
	OS.low_processor_usage_mode_sleep_usec = 0
	var world: Node = load("res://demo/world.tscn").instantiate()
	root.add_child(world)
	await world.get_node("Generator").chunk_shown
	var times: Array[int] = []
	for frame: int in FRAMES:
		world.get_node("Camera").position += Vector2(0.8, 0.6) * 16 * CELLS_A_SECOND / 60
		var started: int = Time.get_ticks_usec()
		await process_frame
		times.append(Time.get_ticks_usec() - started)
		OS.delay_usec(maxi(0, MICROSECONDS_A_FRAME - times[-1]))
	times.sort()
	for share: float in [0.5, 0.99, 1.0]:
		var time: int = times[int(share * (FRAMES - 1))]
		print("%d%% of frames take at most %.2f ms" % [100 * share, time / 1000.0])
	quit()
