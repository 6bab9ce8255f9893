# Russet's relay. docs/relay.md says how to run it.
FROM node:22-bookworm-slim AS build
WORKDIR /russet
COPY package.json package-lock.json ./
RUN npm ci --include=dev --ignore-scripts --no-audit --no-fund
COPY . .
RUN npx electron-vite build --logLevel warn \
  && npx vite build --config vite.web.config.ts --logLevel warn \
  && npm prune --omit=dev --omit=optional --ignore-scripts --no-audit --no-fund

FROM node:22-bookworm-slim
WORKDIR /russet
COPY --from=build /russet/node_modules node_modules
COPY --from=build /russet/out/main out/main
COPY --from=build /russet/out/web out/web
RUN install -d -o node -g node -m 700 /data
USER node
ENV RUSSET_DATA_DIR=/data
VOLUME /data
EXPOSE 7877
HEALTHCHECK CMD ["node", "-e", "fetch('http://127.0.0.1:7877/health').then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["node", "out/main/cli.cjs", "relay", "--host", "0.0.0.0"]
