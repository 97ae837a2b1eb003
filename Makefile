# Every target sets up the environment that it needs.
PIP = -m pip install --quiet --disable-pip-version-check
# Blender 4.5 LTS runs on Python 3.11, and 5.2 LTS on 3.13.
BPY = "bpy==4.5.*; python_version=='3.11'" "bpy==5.2.*; python_version=='3.13'"
PYTHON ?= $(shell QUIET=1 tools/find-python 3.11 || tools/find-python 3.13)

.PHONY: setup demo test test-blender-5 test-peers test-slow verify lint bench extension examples images clean

setup: .venv/ready

.venv/blender: pyproject.toml
	tools/system-libraries
	$(or $(PYTHON),false) -m venv .venv
	.venv/bin/python $(PIP) -e '.[blender]' $(BPY)
	touch $@

.venv/ready: .venv/blender
	.venv/bin/python $(PIP) -e '.[blender,ifc,dxf,hdf5,cluster,test]' $(BPY)
	touch $@

.venv-py313/ready: pyproject.toml
	tools/system-libraries
	python=$$(tools/find-python 3.13) && $$python -m venv .venv-py313
	.venv-py313/bin/python $(PIP) -e '.[blender,ifc,dxf,hdf5,cluster,test]' $(BPY)
	touch $@

# JuPedSim needs numpy 2, which bpy 4.5 does not allow.
.venv-peers/ready: pyproject.toml
	$(PYTHON) -m venv .venv-peers
	.venv-peers/bin/python $(PIP) -e '.[peers]'
	touch $@

# The stubs of bpy would shadow the real module, so they live apart.
.venv-lint/ready: pyproject.toml
	$(PYTHON) -m venv .venv-lint
	.venv-lint/bin/python $(PIP) 'ruff~=0.17.8' 'mypy~=2.5.0' fake-bpy-module-4.5 'numpy~=2.4.6' tomli-w
	touch $@

demo: .venv/blender
	.venv/bin/footfall evacuate blend_examples/school.blend -o out/demo --video
	@echo "The video is out/demo/video.mp4"

test: .venv/ready
	.venv/bin/python -m pytest -m 'not slow'

test-blender-5: .venv-py313/ready
	.venv-py313/bin/python -m pytest -m 'not slow' tests/blender

test-peers: .venv-peers/ready
	.venv-peers/bin/python -m pytest tests/peers

verify: .venv/blender
	.venv/bin/simcore verify

test-slow: .venv/ready
	.venv/bin/python -m pytest -m slow

lint: .venv-lint/ready
	.venv-lint/bin/ruff check .
	.venv-lint/bin/ruff format --check .
	.venv-lint/bin/mypy

bench: .venv-peers/ready .venv/ready
	.venv-peers/bin/python -m benchmarks
	.venv-peers/bin/python -m benchmarks.output_txt
	.venv/bin/python -m benchmarks.playback
	.venv/bin/python -m benchmarks.reading $(or $(MODELS),blend_examples/school.blend)

extension: .venv/blender
	.venv/bin/python tools/build_extension.py

examples: .venv/blender
	.venv/bin/python -m blend_examples

images: .venv/ready .venv-peers/ready
	.venv/bin/python -m blend_examples.pictures
	.venv-peers/bin/python -m benchmarks.validation_plots

clean:
	rm -rf .venv .venv-* dist out
