// The objects of the admin API, as far as this page reads them.
import { api } from "../shared/api";
import type { Role } from "../shared/profile";

export const admin = "/api/v1/admin";

export interface ClusterStatus {
  leader: string;
  level: number;
  nodes: ClusterNode[];
}

export interface ClusterNode {
  name: string;
  address: string;
  alive: boolean;
  voter: boolean;
  applied: number;
  lowDisk: boolean;
  healing: boolean;
  release?: string;
  format?: number;
}

export interface Actor {
  kind: string;
  id: string;
  node: string;
  mailbox: number;
  restarts: number;
  current?: string;
  currentMs?: number;
  rate?: number;
  load?: number;
}

export interface Call {
  id: string;
  state: "ringing" | "answered";
  from: string;
  dialled: string;
  to?: string;
  startedAt: string;
}

export interface Letter {
  actor: string;
  id: string;
  message: string;
  postedAt: string;
  attempts: number;
  lastError?: string;
  behind: number;
}

export interface Tally {
  count: number;
  last?: string;
  lastAt?: string;
}

export interface Organization {
  id: string;
  name: string;
  url?: string;
  timeZone: string;
}

export const listOrganizations = () => api.get<Organization[]>(`${admin}/organizations`);

export interface OrganizationStatus extends Organization {
  failedCalls: Tally;
  skippedItems: Tally;
}

export interface Account {
  id: string;
  username: string;
  ext: string;
  role: Role;
  firstname: string;
  lastname: string;
  disabled: boolean;
  organizations: { organizationId: string }[];
}

export interface Client {
  clientId: string;
  name: string;
  grants: string[];
  redirectUris?: string[];
  organizationId?: string;
  public?: boolean;
  builtIn?: boolean;
}

export interface Credentials {
  clientId: string;
  clientSecret: string;
}
