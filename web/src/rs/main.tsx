// Remote Support: a carer in a client's home calls an expert.
import { startCallPage } from "../calling/page";
import { Home } from "./home";
import { Talking } from "./talking";
import { t } from "./texts";
import "./rs.css";

void startCallPage({
  application: "rs",
  name: () => t("name"),
  about: () => t("about"),
  title: () => t("title"),
  facing: "environment",
  roaming: true,
  Home,
  Talking,
});
