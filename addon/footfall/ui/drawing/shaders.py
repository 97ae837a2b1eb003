"""The shaders of the view inside. They are made when first needed, since Blender may have no GPU."""

import functools
from typing import Any

import gpu

PEOPLE_IN_A_ROW = 512  # of the texture that lists them, two texels each

# Each face is lit by its slope alone, from whichever side it is seen. A level face keeps its colour.
_LIT = """
void main() {
    vec3 normal = normalize(cross(dFdx(place), dFdy(place)));
    float light = min(abs(dot(normal, vec3(0.33, 0.5, 0.8))) / 0.8, 1.0);
    result = vec4(shade.rgb * (0.42 + 0.58 * light), shade.a);
}
"""
_STILL = """
void main() {
    place = position;
    shade = colour;
    gl_Position = to_screen * vec4(position, 1.0);
}
"""
# A vertex's fourth channel is its tint, which says whether it takes the person's own colour.
_PERSON = f"""
void main() {{
    int person = first + gl_InstanceID;
    ivec2 texel = ivec2(2 * (person % {PEOPLE_IN_A_ROW}), person / {PEOPLE_IN_A_ROW});
    vec4 stance = texelFetch(people, texel, 0);
    vec4 look = texelFetch(people, texel + ivec2(1, 0), 0);
    vec2 ahead = vec2(cos(stance.w), sin(stance.w));
    vec2 turned = position.x * ahead + position.y * vec2(-ahead.y, ahead.x);
    place = vec3(turned, position.z) * look.w;
    shade = vec4(colour.a >= least_tint ? look.rgb : colour.rgb, 1.0);
    gl_Position = to_screen * vec4(stance.xyz + place, 1.0);
}}
"""
_SHEET = """
void main() {
    place = vec3(position * 0.5 + 0.5, 0.0);
    gl_Position = vec4(position, 0.0, 1.0);
}
"""
_AVERAGED = """
void main() {
    ivec2 first = ivec2(place.xy * vec2(textureSize(picture, 0)) / float(samples)) * samples;
    vec3 total = vec3(0.0);
    for (int n = 0; n < samples * samples; n++) {
        total += texelFetch(picture, first + ivec2(n % samples, n / samples), 0).rgb;
    }
    result = vec4(total / float(samples * samples), 1.0);
}
"""


def _begin(name: str, *, is_lit: bool) -> Any:
    types: Any = gpu.types
    between = types.GPUStageInterfaceInfo(f"footfall_{name}")
    between.smooth("VEC3", "place")
    info = types.GPUShaderCreateInfo()
    info.vertex_in(0, "VEC3" if is_lit else "VEC2", "position")
    info.fragment_out(0, "VEC4", "result")
    if is_lit:
        between.smooth("VEC4", "shade")
        info.vertex_in(1, "VEC4", "colour")
        info.push_constant("MAT4", "to_screen")
        info.fragment_source(_LIT)
    info.vertex_out(between)
    return info


@functools.cache
def get_still_shader() -> Any:
    info = _begin("still", is_lit=True)
    info.vertex_source(_STILL)
    return gpu.shader.create_from_info(info)


@functools.cache
def get_person_shader() -> Any:
    info = _begin("person", is_lit=True)
    info.push_constant("INT", "first")
    info.push_constant("FLOAT", "least_tint")
    info.sampler(0, "FLOAT_2D", "people")
    info.vertex_source(_PERSON)
    return gpu.shader.create_from_info(info)


@functools.cache
def get_sheet_shader() -> Any:
    """Covers the region with a picture that has `samples` squared pixels to each of the region's."""
    info = _begin("sheet", is_lit=False)
    info.push_constant("INT", "samples")
    info.sampler(0, "FLOAT_2D", "picture")
    info.vertex_source(_SHEET)
    info.fragment_source(_AVERAGED)
    return gpu.shader.create_from_info(info)


def release_shaders() -> None:
    for getter in (get_still_shader, get_person_shader, get_sheet_shader):
        getter.cache_clear()
