# The tools for the page of `sqlite-rail report`: to drive Chromium, and to lint the scripts.
BROWSER_TOOLS = $(DEPS)/browser
PAGE = packages/python/sqlite_rail/command/report
PRETTIER = $(BROWSER_TOOLS)/node_modules/.bin/prettier --print-width 100 --log-level warn
PAGE_FILES = $(wildcard $(PAGE)/*.js $(PAGE)/*.css test/*/report_*.mjs) test/support/browser.mjs

.PHONY: browser-tools lint-page format-page

browser-tools: $(BROWSER_TOOLS).ok ## fetch what the tests of the report need besides Chromium

$(BROWSER_TOOLS).ok:
	@npm install --silent --no-audit --no-fund --ignore-scripts --prefix $(BROWSER_TOOLS) \
	    playwright-core@1.64.1 prettier@3.6.2 typescript@5.9.3
	@touch $@

lint-sources: lint-page

lint-page: $(BROWSER_TOOLS).ok
	@$(PRETTIER) --check $(PAGE_FILES)
	@$(BROWSER_TOOLS)/node_modules/.bin/tsc --noEmit --allowJs --checkJs --skipLibCheck \
	    --noUnusedLocals --target es2023 --lib es2023,dom,dom.iterable $(PAGE)/*.js

format-page: $(BROWSER_TOOLS).ok ## lay out the report's scripts and styles with Prettier
	@$(PRETTIER) --write $(PAGE_FILES)
