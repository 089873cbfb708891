# One image for the coordinator, the worker and the client. From the repository's root:
#   docker build -f deploy/Dockerfile -t lacuna:0.1.0 .
ARG NODE_IMAGE=node:20-bookworm-slim

FROM ${NODE_IMAGE} AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM ${NODE_IMAGE}
ENV NODE_ENV=production
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
RUN ln -s /app/dist/lacuna.js /usr/local/bin/lacuna
# A number, so that Kubernetes can check that it is not root.
USER 1000:1000
EXPOSE 8080
ENTRYPOINT ["lacuna"]
CMD ["--help"]
