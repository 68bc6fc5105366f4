# Galaxy, the container image, Slurm and installation. Needs PYTHON, VENV and $(VENV)/.installed.

# Outside the tree, so that every clone uses the same 2 GB of Galaxy and planemo.
GALAXY_CACHE ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/gls-airr
GALAXY_ENV := $(GALAXY_CACHE)/galaxy-26.1.1
PLANEMO_ENV := $(GALAXY_CACHE)/planemo-0.75.47
PLANEMO := $(PLANEMO_ENV)/bin/planemo
HARNESS := $(VENV)/bin/python -m scripts.galaxy.harness \
	--galaxy $(GALAXY_ENV) --planemo $(PLANEMO_ENV)
HARNESS_NEEDS := $(VENV)/.installed $(GALAXY_ENV)/.installed $(PLANEMO_ENV)/.installed

.PHONY: lint-galaxy test-galaxy test-cluster test-container test-install serve-galaxy galaxy-options

$(GALAXY_CACHE)/%/.installed: | $(VENV)/.installed
	scripts/galaxy/harness/install.sh $(VENV)/bin/python $(@D) $(subst -,==,$*)
	touch $@

# The skipped linters ask bio.tools and the Tool Shed about a suite that neither lists yet.
lint-galaxy: $(PLANEMO_ENV)/.installed
	$(PLANEMO) lint --skip BioToolsValid --report_level warn --fail_level warn galaxy_wrappers
	$(PLANEMO) shed_lint --tools --skip version_bumped,BioToolsValid \
		--report_level warn --fail_level warn .
	$(PLANEMO) workflow_lint --report_level warn --fail_level warn galaxy_wrappers/workflows

# ONLY="call_alleles cohort" runs the tests of those wrappers and workflows alone, and
# ONLY=released those of the first release's workflows.
test-galaxy: $(HARNESS_NEEDS)
	$(HARNESS) test $(ONLY)

test-cluster: $(HARNESS_NEEDS)
	$(HARNESS) cluster $(ONLY)

serve-galaxy: $(HARNESS_NEEDS)
	$(HARNESS) serve

test-container: $(VENV)/.installed
	containers/test.sh $(VENV)

test-install:
	scripts/check_install.sh $(PYTHON)

galaxy-options: $(VENV)/.installed
	$(VENV)/bin/python -m scripts.galaxy.generate_options
	$(VENV)/bin/python -m scripts.galaxy.fill_workflows
