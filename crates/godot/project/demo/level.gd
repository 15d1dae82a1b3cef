extends Node2D

@onready var generator: WavesmithGenerator = $Generator
@onready var progress: ProgressBar = $Progress


func _ready() -> void:
	start_level()


func _unhandled_input(event: InputEvent) -> void:
	if event.is_action_pressed("ui_accept"):
		generator.seed += 1
		start_level()
	elif event.is_action_pressed("ui_focus_next"):
		get_tree().change_scene_to_file("res://demo/world.tscn")


func start_level() -> void:
	progress.show()
	generator.clear()
	generator.start()
