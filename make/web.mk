# The pages in web/, which the binary embeds, and the checks of all JavaScript.

WEB_TOOLS := web/node_modules/.package-lock.json

.PHONY: pages lint-web clean-web

build test: pages
lint: lint-web
clean: clean-web

pages: $(WEB_TOOLS)
	node web/build.mjs

lint-web: $(WEB_TOOLS)
	web/node_modules/.bin/biome ci --error-on-warnings --colors=off
	web/node_modules/.bin/tsc -p web
	web/node_modules/.bin/tsc -p web/tsconfig.worker.json

$(WEB_TOOLS): web/package-lock.json
	cd web && npm ci --no-audit --no-fund

clean-web:
	rm -rf web/node_modules transport/web/built/*
