# Every target sets up the environment that it needs.
PIP = -m pip install --quiet --disable-pip-version-check
# Blender 4.5 LTS runs on Python 3.11, and 5.2 LTS on 3.13.
BPY = "bpy==4.5.*; python_version=='3.11'" "bpy==5.2.*; python_version=='3.13'"
PYTHON ?= $(shell QUIET=1 tools/find-python 3.11 || tools/find-python 3.13)

# A process for each core, up to four. The tests of a file stay together, since they share fixtures.
IN_PARALLEL = --numprocesses auto --maxprocesses 4 --dist loadfile
BLENDER_TESTS = -m pytest -m 'not slow' $(IN_PARALLEL) tests/blender

.PHONY: setup demo demo-smoke test test-blender-5 test-blenders test-peers test-train test-packages test-window test-slow \
	test-windows test-windows-short test-arm64 fuzz calibrate verify lint bench reference extension examples images screenshots clean

setup: .venv/ready

.venv/bpy: pyproject.toml
	tools/system-libraries
	$(or $(PYTHON),false) -m venv .venv
	.venv/bin/python $(PIP) -e '.[blender]' $(BPY)
	touch $@

BODIES = addon/footfall/playback/walking/bodies.npz

$(BODIES): $(wildcard tools/bodies/*.py) addon/footfall/playback/walking/skeleton.py | .venv/bpy
	.venv/bin/python -m tools.bodies

.venv/blender: .venv/bpy $(BODIES)
	touch $@

.venv/ready: .venv/blender
	.venv/bin/python $(PIP) -e '.[blender,ifc,dxf,hdf5,cluster,test]' $(BPY)
	touch $@

WINE = build/wine
FOR_WINDOWS = $(PIP) --no-compile --upgrade --platform win_amd64 --python-version 3.11 --only-binary=:all:

# Blender alone, as a user has it.
$(WINE)/blender/ready: | .venv/ready
	tools/wine-python 3.11 --version
	.venv/bin/python $(FOR_WINDOWS) --target $(@D) 'bpy==4.5.*' numpy==1.26.4
	touch $@

# pip judges markers by this machine, so what only Windows needs is named here.
$(WINE)/tests/ready: pyproject.toml | .venv/ready
	.venv/bin/python $(FOR_WINDOWS) --target $(@D) '.[ifc,dxf,hdf5,cluster,test]' numpy==1.26.4 colorama tzdata
	rm -rf $(@D)/simcore $(@D)/footfall
	touch $@

# $(call with_blender,PYTHON_VERSION,BPY_REQUIREMENT)
define with_blender
	tools/system-libraries
	python=$$(tools/find-python $(1)) && $$python -m venv $(@D)
	$(@D)/bin/python $(PIP) -e '.[blender,ifc,dxf,hdf5,test]' --upgrade $(2)
	touch $@
endef

# With the numpy that Blender 4.2 ships.
.venv-bpy42/ready: pyproject.toml | $(BODIES)
	$(call with_blender,3.11,'bpy==4.2.*' numpy==1.24.3)

.venv-py313/ready: pyproject.toml | $(BODIES)
	$(call with_blender,3.13,'bpy==5.2.*')

# Always looks for a newer release.
.PHONY: .venv-newest/ready
.venv-newest/ready:
	$(call with_blender,3.13,bpy)

.venv-train/ready: pyproject.toml
	$(PYTHON) -m venv .venv-train
	.venv-train/bin/python $(PIP) -e '.[train,hdf5]' torch==2.13.0 pytest hypothesis
	touch $@

# JuPedSim needs numpy 2, which bpy 4.5 does not allow.
.venv-peers/ready: pyproject.toml
	$(PYTHON) -m venv .venv-peers
	.venv-peers/bin/python $(PIP) -e '.[peers]'
	touch $@

.venv-fuzz/ready: pyproject.toml
	tools/system-libraries
	$(PYTHON) -m venv .venv-fuzz
	.venv-fuzz/bin/python $(PIP) -e '.[blender,hdf5]' $(BPY) atheris pillow
	touch $@

# The stubs of bpy would shadow the real module, so they live apart.
.venv-lint/ready: pyproject.toml
	$(PYTHON) -m venv .venv-lint
	.venv-lint/bin/python $(PIP) 'ruff~=0.17.8' 'mypy~=2.5.0' fake-bpy-module-4.5 'numpy~=2.4.6' tomli-w packaging
	touch $@

demo: .venv/blender
	.venv/bin/footfall evacuate blend_examples/school.blend -o out/demo --video
	@echo "The video is out/demo/video.mp4, and the report out/demo/report.html"

demo-smoke: .venv/blender
	.venv/bin/python -m blend_examples.smoke out/smoke
	.venv/bin/footfall evacuate blend_examples/school.blend --smoke out/smoke/made_up.smv --smoke-start 30 \
		--colour-by dose -o out/smoke --video

test: .venv/ready
	-tools/system-libraries chromium
	.venv/bin/python -m pytest -m 'not slow' $(IN_PARALLEL)

test-blender-5: .venv-py313/ready
	.venv-py313/bin/python $(BLENDER_TESTS)

test-blenders: .venv-bpy42/ready .venv/ready .venv-py313/ready .venv-newest/ready
	.venv-bpy42/bin/python $(BLENDER_TESTS)
	.venv/bin/python $(BLENDER_TESTS)
	.venv-py313/bin/python $(BLENDER_TESTS)
	FOOTFALL_OLDER_PYTHON=$(CURDIR)/.venv/bin/python .venv-newest/bin/python $(BLENDER_TESTS)

test-train: .venv-train/ready
	.venv-train/bin/python -m pytest tests/train

test-packages: .venv/ready
	.venv/bin/python -m pytest tests/packages

# BLENDER is Blender's own program, if that is not `blender` on the PATH.
test-window: .venv/ready
	tools/system-libraries xvfb xauth
	.venv/bin/python -m pytest tests/window

test-windows-short: $(WINE)/blender/ready
	.venv/bin/python -m pytest tests/windows -k main_job

test-windows: $(WINE)/blender/ready $(WINE)/tests/ready
	.venv/bin/python -m pytest tests/windows
	PYTHONPATH='Z:$(CURDIR);Z:$(CURDIR)/addon;Z:$(CURDIR)/$(WINE)/tests;Z:$(CURDIR)/$(WINE)/blender' \
		tools/wine-python 3.11 -m pytest -m 'not slow' -rs $(IN_PARALLEL) tests/core tests/blender

# A live simulation starts a child process, which qemu would not emulate.
test-arm64: .venv/blender
	tools/arm64-python -m pytest tests/core/test_social_force.py tests/core/test_stepping.py -k 'not a_live'

test-peers: .venv-peers/ready
	.venv-peers/bin/python -m pytest tests/peers

# Each reader gets FUZZ_SECONDS of CPU time. READERS names some of those in tests/fuzz/targets.py.
FUZZ_SECONDS ?= 600
fuzz: .venv-fuzz/ready
	.venv-fuzz/bin/python tests/fuzz/fuzzer.py --seconds $(FUZZ_SECONDS) $(READERS)

calibrate: .venv/blender
	.venv/bin/python $(PIP) -e '.[calibrate]'
	.venv/bin/python -m benchmarks.calibrate

verify: .venv/blender
	.venv/bin/simcore verify

test-slow: .venv/ready
	.venv/bin/python -m pytest -m slow --ignore tests/packages --ignore tests/window --ignore tests/windows

lint: .venv-lint/ready
	.venv-lint/bin/ruff check .
	.venv-lint/bin/ruff format --check .
	.venv-lint/bin/mypy

bench: .venv-peers/ready .venv/ready
	@.venv/bin/python -m benchmarks --peers .venv-peers/bin/python $(or $(MODELS),blend_examples/school.blend)

reference: .venv/blender
	.venv/bin/python tools/reference.py

extension: .venv/blender
	.venv/bin/python tools/build_extension.py --all

# By the oldest Blender, so that every later one opens them without a warning.
examples: .venv-bpy42/ready
	.venv-bpy42/bin/python -m blend_examples

images: .venv/ready .venv-peers/ready
	.venv/bin/python -m blend_examples.pictures
	.venv/bin/python -m blend_examples.line_up
	.venv-peers/bin/python -m benchmarks.validation_plots

screenshots: .venv/ready
	SCREENSHOTS=docs/images .venv/bin/python -m pytest tests/window -k 'tutorial or output_txt'

clean:
	rm -rf .venv .venv-* build dist out $(BODIES)
