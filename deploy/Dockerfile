# UNTESTED: this image has never been built or run. docs/deployment.md says what to check.
# From the top of the repository: docker build -f deploy/Dockerfile -t crossdock .

# The full image has the compiler that better-sqlite3 needs where it cannot download a binary.
FROM node:24-bookworm AS build
WORKDIR /opt/crossdock
COPY . .
# npm ci also builds.
RUN npm ci && npm prune --omit=dev --ignore-scripts

FROM node:24-bookworm-slim
ENV NODE_ENV=production
COPY --from=build /opt/crossdock/package.json /opt/crossdock/
COPY --from=build /opt/crossdock/node_modules /opt/crossdock/node_modules
COPY --from=build /opt/crossdock/dist /opt/crossdock/dist
COPY config/crossdock.schema.json config/crossdock.yaml /opt/crossdock/config/
RUN ln -s /opt/crossdock/dist/src/cli/main.js /usr/local/bin/crossdock \
  && install -d -o node -g node -m 750 /srv/crossdock
USER node
WORKDIR /srv/crossdock
VOLUME /srv/crossdock
EXPOSE 2222 8080
ENTRYPOINT ["crossdock"]
CMD ["serve"]
