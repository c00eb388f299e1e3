# Build from the repository's root: docker build -f deploy/Dockerfile -t carewire .

FROM node:20-bookworm AS node

FROM golang:1.26-bookworm AS build
COPY --from=node /usr/local/bin/ /usr/local/bin/
COPY --from=node /usr/local/lib/node_modules/ /usr/local/lib/node_modules/
WORKDIR /src
COPY . .
RUN make build && mkdir -m 700 /data

FROM scratch
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /src/bin/carewire /usr/bin/carewire
COPY --from=build --chown=65532:65532 /data /data
USER 65532:65532
ENV PATH=/usr/bin CAREWIRE_DATA=/data
VOLUME /data
EXPOSE 8443 5061 3478 3478/udp 7946
ENTRYPOINT ["carewire"]
CMD ["serve"]
