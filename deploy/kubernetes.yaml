# Start with one pod, which founds the cluster. Create the secret before you
# scale up: a new pod without it would found a second cluster.
#
#   kubectl create secret tls carewire-tls --cert fullchain.pem --key key.pem
#   kubectl apply -f kubernetes.yaml
#   kubectl create secret generic carewire-join \
#     --from-literal CAREWIRE_JOIN=carewire:7946 \
#     --from-literal CAREWIRE_JOIN_TOKEN="$(kubectl exec carewire-0 -- carewire cluster token)"
#   kubectl scale statefulset carewire --replicas 3
#
# TURN is off, because it needs a public address and a port range for each pod.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: carewire
spec:
  serviceName: carewire-nodes
  # After a full stop no pod is ready until a majority runs.
  podManagementPolicy: Parallel
  selector:
    matchLabels: {app: carewire}
  template:
    metadata:
      labels: {app: carewire}
    spec:
      # Service links would be read as CAREWIRE_ settings.
      enableServiceLinks: false
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        fsGroup: 65532
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: DoNotSchedule
          labelSelector:
            matchLabels: {app: carewire}
      containers:
        - name: carewire
          image: carewire # your own build of deploy/Dockerfile
          args: [serve]
          envFrom:
            - secretRef: {name: carewire-join, optional: true}
          env:
            - name: CAREWIRE_NODE
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
            - {name: CAREWIRE_CLUSTER_LISTEN, value: ":7946"}
            - {name: CAREWIRE_CLUSTER_ADVERTISE, value: "$(CAREWIRE_NODE).carewire-nodes:7946"}
            - {name: CAREWIRE_PUBLIC_URL, value: "https://care.example"}
            - {name: CAREWIRE_TLS_CERT, value: /tls/tls.crt}
            - {name: CAREWIRE_TLS_KEY, value: /tls/tls.key}
            - {name: CAREWIRE_TURN_LISTEN, value: "off"}
          ports:
            - {name: https, containerPort: 8443}
            - {name: sip, containerPort: 5061}
            - {name: cluster, containerPort: 7946}
          livenessProbe:
            httpGet: {path: /healthz, port: https, scheme: HTTPS}
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: https, scheme: HTTPS}
            periodSeconds: 2
          resources:
            requests: {cpu: 500m, memory: 512Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: tls, mountPath: /tls, readOnly: true}
      volumes:
        - name: tls
          secret: {secretName: carewire-tls}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 20Gi}
---
# Gives each pod a name, also while it waits for the others.
apiVersion: v1
kind: Service
metadata:
  name: carewire-nodes
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: {app: carewire}
  ports:
    - {name: cluster, port: 7946}
---
# Leads to the ready pods. Expose https and sip through your own load balancer.
apiVersion: v1
kind: Service
metadata:
  name: carewire
spec:
  selector: {app: carewire}
  ports:
    - {name: https, port: 443, targetPort: https}
    - {name: sip, port: 5061}
    - {name: cluster, port: 7946}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: carewire
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: carewire}
