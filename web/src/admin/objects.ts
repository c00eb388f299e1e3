// The objects of the admin API, as far as this page reads them.
import { api, path } from "../shared/api";
import { useLoad } from "../shared/load";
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

/** The organisations, and their names. One that has been removed has only its id. */
export interface Directory {
  all: Organization[];
  nameOf(id: string): string;
  /** Why `all` is empty, if the list could not be read. */
  failure: { error: unknown; retry(): void };
}

export function useOrganizations(): Directory {
  const { value: all = [], error, reload } = useLoad(listOrganizations, []);
  return { all, nameOf: (id) => all.find((each) => each.id === id)?.name ?? id, failure: { error, retry: reload } };
}

export interface OrganizationStatus extends Organization {
  phone?: string;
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
  organizations: Membership[];
}

export interface Membership {
  organizationId: string;
  /** The organisation's own id for the person. */
  userId?: string;
  role: Role;
}

export interface AccountDetails {
  account: Account;
  helpers: { organizationId: string; count: number }[];
  qualifications: { id: string; name: string }[];
}

/** What each section of a person's page is given. */
export interface Subject extends AccountDetails {
  organizations: Directory;
  isMe: boolean;
  changed(): void;
}

export const accountAddress = (id: string) => admin + path`/users/${id}`;
export const membershipAddress = (accountId: string, id: string) =>
  accountAddress(accountId) + path`/organizations/${id}`;

export interface Client {
  clientId: string;
  name: string;
  grants: string[];
  redirectUris?: string[];
  organizationId?: string;
  public?: boolean;
  admin?: boolean;
  builtIn?: boolean;
}

export interface Credentials {
  clientId: string;
  clientSecret: string;
}
