import bpy
import numpy as np
import pytest
from PIL import Image

from footfall.look.stage import build_stage
from scenes import SCHOOL, add_room


def picture(stage, frame, folder):
    bpy.context.scene.frame_set(frame)  # a still of another scene is taken at this one's frame
    if bpy.app.version >= (5, 0):
        stage.render.image_settings.media_type = "IMAGE"
    stage.render.image_settings.file_format, stage.render.filepath = "PNG", str(folder / "frame.png")
    bpy.ops.render.render(scene=stage.name, write_still=True)
    return np.asarray(Image.open(folder / "frame.png").convert("RGB"), int)


def test_people_on_every_storey_are_in_the_picture_and_then_gone(tmp_path):
    bpy.ops.wm.open_mainfile(filepath=str(SCHOOL))
    bpy.ops.footfall.simulate()
    stage = build_stage(bpy.context)
    stage.render.use_stamp = False
    empty = picture(stage, stage.frame_end + 5, tmp_path)
    start, last = (
        np.abs(picture(stage, f, tmp_path) - empty).max(axis=2) > 40 for f in (1, stage.frame_end - 1)
    )
    assert all(third.sum() > 2500 for third in np.split(start, 3))
    assert 0 < last.sum() < 1000
    assert 40 < empty.mean() < 200


def test_a_video_is_an_mp4_of_the_whole_run(scene, tmp_path):
    add_room()
    scene.footfall.speed_up = 40
    bpy.ops.footfall.simulate()
    assert bpy.ops.footfall.render_video(filepath=str(tmp_path / "Räumung.mp4")) == {"FINISHED"}
    assert [path.name for path in tmp_path.iterdir()] == ["Räumung.mp4"]
    clip = bpy.data.movieclips.load(str(tmp_path / "Räumung.mp4"))
    assert (clip.frame_duration, tuple(clip.size)) == (len(range(1, scene.frame_end + 1, 40)), (1280, 720))
    with pytest.raises(RuntimeError, match="does not exist"):
        bpy.ops.footfall.render_video(filepath=str(tmp_path / "absent" / "video.mp4"))
